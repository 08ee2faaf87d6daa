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

// Subtracts the anchor. Every stage must get the same bits, and unlike a `precise` subtraction, a `precise` fma costs
// nothing on Metal.
vec2 anchored(vec2 point, vec2 anchor) {
    precise vec2 moved = fma(anchor, vec2(-1.0), point);
    return moved;
}

vec4 load_box(uint address, vec2 anchor) {
    vec4 box = uintBitsToFloat(load_geometry(address));
    return vec4(anchored(box.xy, anchor), anchored(box.zw, anchor));
}

// `which` is 0 for the left side and 1 for the right. `Side` in engine/src/convert/patches.rs is the record.
Side load_side(uint address, uint which, vec2 anchor) {
    uvec4 words = load_geometry(address + 1 + which);
    bool is_curved = words.w == CURVED;
    vec2 ends = anchored(uintBitsToFloat(words.xy), anchor.xx);
    vec2 line = uintBitsToFloat(is_curved ? uvec2(0) : words.zw);
    return Side(ends.x, ends.y, anchored(line, anchor.yy).x, line.y, is_curved, address + (is_curved ? words.z * PATCH_TEXELS : 0));
}

Patch load_patch(uint address, vec2 anchor) {
    return Patch(load_box(address, anchor), load_side(address, 0, anchor), load_side(address, 1, anchor));
}

// A line's curve is read from the patch's own record, and never used.
Curve load_side_curve(Side side, vec2 anchor) {
    Curve curve = load_curve(side.curve_address);
    curve.top = anchored(curve.top, anchor);
    return curve;
}

// Whether a point is on a side or right of it. Beyond the side's own x range, the range alone decides.
//
// This is for tests that have a margin. The fine rasterizer has its own, which is exact about shared edges.
bool side_has_on_right(Side side, Curve curve, vec2 point) {
    bool by_equation = point.x >= side.top_x + (point.y - side.top_y) * side.slope;
    if (side.is_curved) {
        by_equation = curve_has_on_right(curve, point);
    }
    bool past_end = point.x >= greater(side.top_x, side.bottom_x);
    bool in_range = point.x >= lesser(side.top_x, side.bottom_x);
    return any(bvec2(past_end, all(bvec2(in_range, by_equation))));
}
