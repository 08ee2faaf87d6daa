// Patches, and the test of a point against their sides.
//
// Shaders work in "anchored" shape space: shape coordinates less the draw's anchor, the point that lands on the
// target's corner. What is on screen is then near the origin and keeps its precision at any zoom.

#include "../geometry/curve.glsl"

// In place of a side's slope.
const uint CURVED = 0xFFFFFFFF;

struct Side {
    float top_x;
    float bottom_x;
    // For a line.
    float top_y;
    float slope;
    bool is_curved;
    uint curve_address;
};

struct Patch {
    // Left, top, right, bottom. The right and bottom edges are outside.
    vec4 box;
    Side left;
    Side right;
};

vec4 load_box(uint address, vec2 anchor) {
    precise vec4 box = uintBitsToFloat(load_geometry(address)) - anchor.xyxy;
    return box;
}

uvec4 load_side_words(uint address) {
    return load_geometry(address + 2);
}

Side decode_side(uint address, vec2 ends, uvec2 words, vec2 anchor) {
    bool is_curved = words.y == CURVED;
    vec2 line = uintBitsToFloat(is_curved ? uvec2(0) : words);
    precise vec3 anchored = vec3(ends, line.x) - anchor.xxy;
    return Side(anchored.x, anchored.y, anchored.z, line.y, is_curved, address + (is_curved ? words.x * PATCH_TEXELS : 0));
}

Patch load_patch(uint address, vec2 anchor) {
    vec4 ends = uintBitsToFloat(load_geometry(address + 1));
    uvec4 words = load_side_words(address);
    return Patch(
        load_box(address, anchor),
        decode_side(address, ends.xy, words.xy, anchor),
        decode_side(address, ends.zw, words.zw, anchor));
}

// A line's curve is read from the patch's own record, and never used.
Curve load_side_curve(Side side, vec2 anchor) {
    Curve curve = load_curve(side.curve_address);
    precise vec2 top = curve.top - anchor;
    curve.top = top;
    return curve;
}

// Whether a point is on a side or right of it, given what its equation says. Beyond the side's own x range, the range
// alone decides.
bool is_right_in_range(Side side, float x, bool by_equation) {
    bool past_end = x >= max(side.top_x, side.bottom_x);
    bool in_range = x >= min(side.top_x, side.bottom_x);
    return any(bvec2(past_end, all(bvec2(in_range, by_equation))));
}

bool line_has_on_right(Side side, vec2 point) {
    precise float line_x = side.top_x + (point.y - side.top_y) * side.slope;
    return point.x >= line_x;
}

bool side_has_on_right(Side side, Curve curve, vec2 point) {
    bool by_curve = curve_has_on_right(curve, point);
    bool by_line = line_has_on_right(side, point);
    return is_right_in_range(side, point.x, side.is_curved ? by_curve : by_line);
}

// The flags of the sides that are curved and may cross the tile.
uint crossing_curves(Patch cpatch, uint draw_word) {
    return draw_word & ((cpatch.left.is_curved ? DRAW_CROSSES_LEFT : 0) | (cpatch.right.is_curved ? DRAW_CROSSES_RIGHT : 0));
}

// Zero, for any flags from `crossing_curves`. The compiler cannot tell, so a load that adds it to its address is done
// again instead of being kept in registers.
uint hidden_zero(uint sides) {
    return sides >> 31;
}
