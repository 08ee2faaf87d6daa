#version 450
// Shortcut tree, subdivision: finds the children that keep a segment, its shortcuts there, and its winding increments.
//
// A winding number counts the segments that a ray to the right crosses. Of those that a cell leaves out, only the ones
// right of it count. They form chains, whose sum is a constant plus a step at each end that is within the cell's rows.
// Such an end is also the end of a segment that the cell keeps, so that one carries the step as a shortcut. The constant
// is the sum along the cell's top edge.
//
// Reads:  the entries, their cells and their segments.
// Writes: each segment's bytes for its children. Adds to its path's marks.
// One invocation is one entry.

#include "build.glsl"

layout(local_size_x = ENTRY_CHUNK) in;

// Whether a point at the segment's height is on it or right of it, as far as rounding lets anything tell.
bool has_on_right(vec4 ends, Curve curve, bool is_curved, vec2 point) {
    vec2 arm = point - ends.xy;
    bool by_line = arm.x >= arm.y * ((ends.z - ends.x) / (ends.w - ends.y));
    bool by_curve = curve_has_on_right(curve, point);
    return point.x >= max(ends.x, ends.z) || (point.x >= min(ends.x, ends.z) && (is_curved ? by_curve : by_line));
}

// Adds the segment's winding increments to its path's marks, and returns its bytes for the children.
uint split_segment(Entry entry) {
    vec4 ends = uintBitsToFloat(load_segment(entry.word & ENTRY_PAYLOAD));
    bool is_curved = (entry.word & SEGMENT_CURVED) != 0;
    Curve curve;
    if (is_curved) {
        curve = load_curve((entry.word & ENTRY_PAYLOAD) + 1);
    }
    // As `Piece::clearance`: far more than the error of any test of the segment.
    float margin = (abs(ends.z - ends.x) + ends.w - ends.y) * (is_curved ? 1.0 / 8192.0 : 1e-6) + (abs(ends.x) + abs(ends.y)) * 5e-7;
    bool goes_right = ends.x < ends.z;
    ivec2 corner = cells[cell_address(tree.step, entry.cell)].corner;
    int size = child_size();

    uvec4 bytes;
    [[unroll]] for (uint child = 0; child < 4; child++) {
        vec4 box = vec4(child_corner(corner, child, size).xyxy + ivec4(0, 0, size, size));
        // A monotone segment passes a box if it passes the nearest corner.
        vec2 left_corner = vec2(box.x - margin, goes_right ? box.w + margin : box.y - margin);
        vec2 right_corner = vec2(box.z + margin, goes_right ? box.y - margin : box.w + margin);
        bool is_left = max(ends.x, ends.z) <= box.x
            || (ends.y < left_corner.y && left_corner.y < ends.w && has_on_right(ends, curve, is_curved, left_corner));
        bool is_right = min(ends.x, ends.z) >= box.z
            || (ends.y < right_corner.y && right_corner.y < ends.w && !has_on_right(ends, curve, is_curved, right_corner));
        bool is_kept = !is_left && !is_right && ends.w > box.y && ends.y < box.w;

        uvec2 shortcuts = uvec2(greaterThanEqual(ends.xz, box.zz)) & uvec2(greaterThan(ends.yw, box.yy)) & uvec2(lessThan(ends.yw, box.ww));
        bytes[child] = is_kept ? KEPT | shortcuts.x | shortcuts.y << 1 : 0;

        // Along the child's top edge: what the parent's shortcuts stood for, and the segment itself if it is left out.
        ivec2 above = ivec2(lessThanEqual(ends.yw, box.yy));
        ivec2 weights = int(is_right) - ivec2(uvec2(entry.word >> SHORTCUT_SHIFT, entry.word >> (SHORTCUT_SHIFT + 1)) & 1);
        int increment = above.x * weights.x - above.y * weights.y;
        if (increment != 0) {
            atomicAdd(marks[entry.link][child], uint((entry.word & SEGMENT_UPWARD) != 0 ? -increment : increment));
        }
    }
    return word_of(bytes);
}

// Each invocation's bytes for the children. They are zero for an entry that is no segment.
shared uint chunk_bytes[ENTRY_CHUNK];

void main() {
    uint index = gl_GlobalInvocationID.x;
    Entry entry = load_entry(min(index, entry_count() - 1));
    uint bytes = 0;
    if (index < entry_count() && (entry.word & ENTRY_KIND) == ENTRY_SEGMENT) {
        bytes = split_segment(entry);
        entries[entry_address(tree.step, index)].detail = bytes;
    }
    // All of a path's segments add their bits to one word. Neighbours on a contour nearly always have the same bits, so a
    // segment leaves out those of the entry before it. If that has any, it is a segment of the same path.
    uint place = gl_LocalInvocationID.x;
    chunk_bytes[place] = bytes;
    barrier();
    uint new_bits = bytes & ~(place == 0 ? 0 : chunk_bytes[max(place, 1) - 1]);
    if (new_bits != 0) {
        atomicOr(prefixes[entry.link].entries, new_bits);
    }
}
