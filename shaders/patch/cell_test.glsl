// The conservative test of a patch against a square of pixels, shared by both levels of the hierarchy.
//
// A side is monotone in shape space, so two corners of the square's box there tell whether it is wholly on one side.

#include "patch.glsl"
#include "placement.glsl"

// Margins for the error with which the fine rasterizer places a side, relative to the piece's extent and to its
// distance from the anchor. engine/src/patch/plan/bound.rs counts on them.
const float EXTENT_ERROR = 1.0 / 131072.0;
const float POSITION_ERROR = 1.0 / 4194304.0;

struct TestedSide {
    Side side;
    Curve curve;
    vec2 margin;
};

// A patch's box, sides and general matrix are loaded once and held, unless the including shader defines this to be false.
// Each is then loaded where a cell needs it, which saves some 30 registers if the lanes of a wave have different patches.
#ifndef HOLDS_PATCH
#define HOLDS_PATCH true
#endif

struct CellTest {
    uint patch_address;
    Placement placement;
    vec4 box;
    TestedSide sides[2];
    mat3 shape_from_pixel;
    uvec2 target_px;
};

TestedSide prepare_side(Side side, vec2 anchor) {
    Curve curve = load_side_curve(side, anchor);
    float width = abs(side.bottom_x - side.top_x);
    vec2 extent = vec2(width, side.is_curved ? 1.0 / curve.inverse_height : 0.0);
    vec2 top = vec2(side.top_x, side.is_curved ? curve.top.y : side.top_y);
    // A vertical side is exact.
    return TestedSide(side, curve, width > 0.0 ? extent * EXTENT_ERROR + abs(top) * POSITION_ERROR : vec2(0.0));
}

CellTest prepare_cell_test(uint patch_address, uint draw_word, uvec2 target_px) {
    Placement placement = load_placement(draw_word);
    vec2 anchor = placement.anchor;
    Patch cpatch = load_patch(patch_address, anchor);
    TestedSide sides[2] = { prepare_side(cpatch.left, anchor), prepare_side(cpatch.right, anchor) };
    return CellTest(patch_address, placement, cpatch.box, sides, shape_from_pixel(placement), target_px);
}

// `which` is 0 for the left side and 1 for the right.
TestedSide side_of(CellTest test, uint which) {
    vec2 anchor = test.placement.anchor;
    return HOLDS_PATCH ? test.sides[which] : prepare_side(load_side(test.patch_address, which, anchor), anchor);
}

// Whether all of `cell` that is level with `box` is left of the side (x), and whether all of it is right of it (y).
bvec2 test_side(TestedSide tested, vec4 cell, vec4 box) {
    cell = vec4(cell.x, greater(cell.y, box.y), cell.z, lesser(cell.w, box.w)) + vec4(-tested.margin, tested.margin);
    vec2 heights = tested.side.bottom_x > tested.side.top_x ? cell.yw : cell.wy;
    return bvec2(
        !side_has_on_right(tested.side, tested.curve, vec2(cell.z, heights.x)),
        side_has_on_right(tested.side, tested.curve, vec2(cell.x, heights.y)));
}

// Returns whether the patch may cover a sample of the square. If so, `draw_word` loses the flags of the sides that
// cannot cross it, and gains DRAW_SOLID if every sample is covered.
bool test_cell(CellTest test, uvec2 first_pixel, uint size_px, inout uint draw_word) {
    vec4 samples = vec4(ivec4(first_pixel, min(first_pixel + size_px, test.target_px))) + vec2(pass.sample_inset, -pass.sample_inset).xxyy;
    vec4 scaled = samples * vec2(test.shape_from_pixel[0].x, test.shape_from_pixel[1].y).xyxy;
    vec4 cell = vec4(scaled.x, lesser(scaled.y, scaled.w), scaled.z, greater(scaled.y, scaled.w));
    if (ANY_GENERAL && test.placement.is_general) {
        cell = project_box(HOLDS_PATCH ? test.shape_from_pixel : load_matrix(test.placement.matrices), samples);
    }
    vec4 box = HOLDS_PATCH ? test.box : load_box(test.patch_address, test.placement.anchor);
    bool touches = all(greaterThanEqual(vec4(cell.zw, box.zw), vec4(box.xy, cell.xy)));
    bool is_within = all(bvec2(all(greaterThanEqual(cell.xy, box.xy)), all(lessThan(cell.zw, box.zw))));
    bvec2 left = bvec2(false, true);
    bvec2 right = bvec2(true, false);
    if ((draw_word & DRAW_CROSSES_LEFT) != 0) {
        left = test_side(side_of(test, 0), cell, box);
    }
    if ((draw_word & DRAW_CROSSES_RIGHT) != 0) {
        right = test_side(side_of(test, 1), cell, box);
    }
    draw_word &= ~((left.y ? DRAW_CROSSES_LEFT : 0) | (right.x ? DRAW_CROSSES_RIGHT : 0));
    draw_word |= all(bvec3(is_within, left.y, right.x)) ? DRAW_SOLID : 0;
    return all(bvec3(touches, !left.x, !right.y));
}

bool is_occluding(uint draw_word) {
    return (draw_word & (DRAW_SOLID | DRAW_TRANSLUCENT | DRAW_CLIPPED)) == DRAW_SOLID;
}
