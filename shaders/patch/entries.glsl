// The tile entries, for stages that write them.
//
// An entry is a key (see constants.glsl) and a value: the patch's address and the draw word. Entries are emitted into
// the first half of each buffer, and are back there after the sort's two passes.

layout(binding = BIND_KEYS, std430) writeonly buffer Keys { uint keys[]; };
layout(binding = BIND_VALUES, std430) writeonly buffer Values { uvec2 values[]; };
