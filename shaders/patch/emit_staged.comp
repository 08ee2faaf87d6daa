#version 450
// Moves the entries that the tile rasterizer staged to their places in painting order.
//
// Reads:  the staged entries, their items, the first places of their instances, and the tile occluders.
// Writes: the entries of large instances.
// One workgroup is one chunk of staged entries, and one invocation takes one entry at a time.

#include "pass.glsl"
#include "emit.glsl"

layout(local_size_x_id = SPEC_WAVE_SIZE) in;
layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };
layout(binding = BIND_COUNTS, std430) readonly buffer Counts { uint places[]; };

void main() {
    uint first = gl_WorkGroupID.x * CHUNK;
    uint end = min(first + CHUNK, min(work[WORK_STAGED].count, pass.entry_capacity));
    for (uint index = first + gl_LocalInvocationID.x; index < end; index += gl_WorkGroupSize.x) {
        uvec2 staged = load_value(pass.entry_capacity + index);
        uvec4 item = load_item(staged.x);
        uint key = load_key(pass.entry_capacity + index);
        uint draw_word = (staged.y & ~DRAW_INDEX_MASK) | (item.z & DRAW_INDEX_MASK);
        emit(places[item.x] + item.w + (staged.y & DRAW_INDEX_MASK), key, item.y, draw_word, true);
    }
}
