#version 450
// Shortcut tree, first stage: places every segment in tree space, and lists the whole scene in the root, front to back.
//
// Reads:  the runs, each a path or a clip's bracket; the draws; the shapes' segments.
// Writes: the segments, the root's entries and the root's cell.
// One invocation is one entry.

#include "build.glsl"

layout(local_size_x = ENTRY_CHUNK) in;
// A shape is a word for each segment, with its flags and its offset, and then the segments.
layout(binding = BIND_GEOMETRY, std430) readonly buffer Geometry { uvec4 geometry[]; };
layout(binding = BIND_SEGMENTS, std430) writeonly buffer Segments { vec4 segments[]; };

void place_segment(uint from, uint to, bool is_curved, vec2 anchor, vec2 scale) {
    // One segment's bottom is another's top, and the two must get the same bits from different instructions.
    precise vec4 ends = (uintBitsToFloat(geometry[from]) - anchor.xyxy) * scale.xyxy;
    segments[to] = ends;
    if (is_curved) {
        vec4 middle = uintBitsToFloat(geometry[from + 2]);
        segments[to + 1] = vec4(ends.xy, uintBitsToFloat(geometry[from + 1].zw) / scale);
        segments[to + 2] = vec4(middle.x / scale.y, middle.yzw);
        segments[to + 3] = uintBitsToFloat(geometry[from + 3]);
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index == 0) {
        ivec2 corner = ivec2(load_scene(HEADER_ROOT).xy);
        cells[0] = Cell(uint[4](0, 0, 0, 0), uvec4(0), uvec4(0), corner, 0, entry_count(), 0, 0);
    }
    if (index >= entry_count()) {
        return;
    }
    uint low = 0;
    for (uint high = job.run_count - 1; low < high;) {
        uint middle = (low + high) / 2;
        bool is_later = index > load_scene(job.runs + middle * RUN_TEXELS).y;
        low = is_later ? middle + 1 : low;
        high = is_later ? high : middle;
    }
    // The run's last entry, with its index in place of its cell; then its shape, that shape's number of segments, and
    // where they go.
    uvec4 last = load_scene(job.runs + low * RUN_TEXELS);
    uvec4 path = load_scene(job.runs + low * RUN_TEXELS + 1);
    if (index == last.y) {
        entries[index] = uvec4(last.x, 0, last.zw);
        return;
    }
    uint segment = index + path.y - last.y;
    uint word = geometry[path.x + segment / 4][segment % 4];
    vec4 placement = scene_floats(draw_address(last.x));
    uint offset = word & ENTRY_PAYLOAD;
    place_segment(path.x + (path.y + 3) / 4 + offset, path.z + offset, (word & SEGMENT_CURVED) != 0, placement.xy, placement.zw);
    entries[index] = uvec4(word + path.z, 0, last.y, 0);
}
