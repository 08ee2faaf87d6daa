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

// A point of a shape is at `(point - anchor) * scale` in tree space. It is `AlignedRecord` in engine/src/encode/placement.rs.
struct Placement {
    vec2 anchor;
    vec2 scale;
};

Placement load_placement(uint draw_word) {
    vec4 numbers = scene_floats(draw_address(draw_word));
    return Placement(numbers.xy, numbers.zw);
}

// Copies a segment's ends, and the curve that follows them if it has one, from shape space to tree space.
void place_segment(uint from, uint to, bool is_curved, Placement placement) {
    // One segment's bottom is another's top, and the two must get the same bits from different instructions.
    precise vec4 ends = (uintBitsToFloat(geometry[from]) - placement.anchor.xyxy) * placement.scale.xyxy;
    segments[to] = ends;
    if (is_curved) {
        Curve curve = decode_curve(geometry[from + 1], geometry[from + 2], geometry[from + 3]);
        segments[to + 1] = vec4(ends.xy, curve.v_row / placement.scale);
        segments[to + 2] = vec4(curve.inverse_height / placement.scale.y, curve.corner_depth, curve.k_ends.xy);
        segments[to + 3] = vec4(curve.k_ends.z, curve.k_corner);
    }
}

// A path, which has an entry for each segment and then one for its end, or a clip's bracket, which has one entry.
// engine/src/tree/records.rs writes this record.
struct Run {
    // The word and the index of its last entry, and that entry's link.
    uint word;
    uint last_entry;
    uint link;
    // For a `(`, the index of its `|`.
    uint bar;
    // The address of the shape in the geometry, its number of segments, and the address that those are placed at.
    uint shape;
    uint segment_count;
    uint first_segment;
};

Run load_run(uint number) {
    uvec4 last = load_scene(tree.runs + number * RUN_TEXELS);
    uvec4 path = load_scene(tree.runs + number * RUN_TEXELS + 1);
    return Run(last.x, last.y, last.z, last.w, path.x, path.y, path.z);
}

Run run_of_entry(uint index) {
    uint low = 0;
    for (uint high = tree.run_count - 1; low < high;) {
        uint middle = (low + high) / 2;
        bool is_later = index > load_run(middle).last_entry;
        low = is_later ? middle + 1 : low;
        high = is_later ? high : middle;
    }
    return load_run(low);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index == 0) {
        cells[0] = Cell(uint[4](0, 0, 0, 0), uvec4(0), uvec4(0), load_root().corner, 0, entry_count(), 0, 0);
    }
    if (index >= entry_count()) {
        return;
    }
    Run run = run_of_entry(index);
    if (index == run.last_entry) {
        entries[index] = Entry(run.word, 0, run.link, run.bar);
        return;
    }
    uint segment = index + run.segment_count - run.last_entry;
    uint word = geometry[run.shape + segment / 4][segment % 4];
    uint offset = word & ENTRY_PAYLOAD;
    uint from = run.shape + (run.segment_count + 3) / 4 + offset;
    place_segment(from, run.first_segment + offset, (word & SEGMENT_CURVED) != 0, load_placement(run.word));
    entries[index] = Entry(word + run.first_segment, 0, run.last_entry, 0);
}
