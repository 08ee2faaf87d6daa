// The samples of a strip that a patch covers, under a matrix that only scales and translates.
//
// Each side then crosses a sample row once, so the work is to find one crossing a row, not to test every sample.
// Positions are in pixels from the strip's corner. If the matrix mirrors y, so do they, which keeps pieces top down.

// Curves are searched this many sample rows at a time.
const uint ROW_GROUP = SAMPLES < 4 ? SAMPLES : 4;

struct StripSpace {
    vec2 scale;
    vec2 origin;
    float y_sign;
};

float strip_x(StripSpace space, float x) {
    precise float local = x * space.scale.x - space.origin.x;
    return local;
}

float strip_y(StripSpace space, float y) {
    precise float local = y * space.scale.y - space.origin.y;
    return local;
}

// The x range of a side, within the strip.
vec2 strip_range(StripSpace space, Side side) {
    vec2 ends = vec2(strip_x(space, side.top_x), strip_x(space, side.bottom_x));
    return clamp(vec2(min(ends.x, ends.y), max(ends.x, ends.y)), 0.0, float(PIXELS));
}

// The samples of a row that are at `x` or right of it, as bits that run on past the strip's end.
uint bits_right_of(float x, float sample_x) {
    precise float pixel = x - sample_x;
    return ~0u << int(ceil(pixel));
}

// A straight side, with the edge of the patch's box folded into its range.
struct StripLine {
    vec2 top;
    float slope;
    vec2 range;
};

StripLine strip_line(StripSpace space, Side side, vec2 range) {
    precise float slope = side.slope * (space.scale.x / space.scale.y);
    return StripLine(vec2(strip_x(space, side.top_x), strip_y(space, side.top_y)), slope, range);
}

uint bits_right_of_line(StripLine line, vec2 position) {
    precise float x = line.top.x + (position.y - line.top.y) * line.slope;
    x = x > line.range.x ? x : line.range.x;
    return bits_right_of(x < line.range.y ? x : line.range.y, position.x);
}

// Removes from `mask` the samples of `rows` that are on the outer side of a curve.
uvec4 cut_by_curve(uvec4 mask, StripSpace space, Side side, vec2 anchor, bool is_left, uvec2 rows) {
    Curve curve = load_side_curve(side, anchor);
    vec2 top = vec2(strip_x(space, curve.top.x), strip_y(space, curve.top.y));
    precise vec4 gradients = vec4(curve.v_row, curve.w_row) * (1.0 / space.scale).xyxy;
    vec2 range = strip_range(space, side);
    for (uint first = rows.x / ROW_GROUP * ROW_GROUP; first < rows.y; first += ROW_GROUP) {
        uint outside = 0;
        [[unroll]] for (uint row = 0; row < ROW_GROUP; row++) {
            vec2 position = sample_position(first + row) * vec2(1.0, space.y_sign);
            precise vec2 arm = position - top;
            precise vec2 start = gradients.xz * arm.x + gradients.yw * arm.y;
            // A binary search for the number of samples left of the curve, in steps of PIXELS / 2, ..., 1 and 1.
            float count = 0.0;
            [[unroll]] for (uint round = 0; round <= findMSB(PIXELS); round++) {
                float step = float(max(PIXELS >> (round + 1), 1));
                precise vec2 point = start + gradients.xz * (count + (step - 1.0));
                count += curve_has_on_right(curve, point.x, point.y) ? 0.0 : step;
            }
            uint right = (~0u << int(count) & bits_right_of(range.x, position.x)) | bits_right_of(range.y, position.x);
            outside |= ((is_left ? ~right : right) & ROW_BITS) << (row * PIXELS);
        }
        mask &= ~bits_at(outside, first * PIXELS);
    }
    return mask;
}

uvec4 cover_aligned(uint patch_address, uint draw_word, vec2 strip_px, bool with_curves) {
    Placement placement = load_placement(draw_word);
    Patch cpatch = load_patch(patch_address, placement.anchor);
    float y_sign = placement.scale.y < 0.0 ? -1.0 : 1.0;
    StripSpace space = StripSpace(abs(placement.scale), strip_px * vec2(1.0, y_sign), y_sign);

    precise vec2 heights = vec2(strip_y(space, cpatch.box.y), strip_y(space, cpatch.box.w)) * float(SAMPLES) - 0.5;
    uvec2 rows = uvec2(ivec2(clamp(y_sign > 0.0 ? ceil(heights) : -ceil(heights.yx), 0.0, float(SAMPLES))));
    vec2 box = clamp(vec2(strip_x(space, cpatch.box.x), strip_x(space, cpatch.box.z)), 0.0, float(PIXELS));

    // A curved side starts as the edge of the box.
    vec2 left_range = cpatch.left.is_curved ? box.xx : max(strip_range(space, cpatch.left), box.x);
    vec2 right_range = cpatch.right.is_curved ? box.yy : min(strip_range(space, cpatch.right), box.y);
    StripLine left = strip_line(space, cpatch.left, left_range);
    StripLine right = strip_line(space, cpatch.right, right_range);
    uvec4 mask = uvec4(0);
    [[unroll]] for (uint row = 0; row < SAMPLES; row++) {
        vec2 position = sample_position(row) * vec2(1.0, y_sign);
        uint between = bits_right_of_line(left, position) & ~bits_right_of_line(right, position);
        mask |= bits_at(between, row * PIXELS);
    }
    mask &= bits_from(rows.x * PIXELS) & ~bits_from(rows.y * PIXELS);

    if (with_curves) {
        uint curved = (cpatch.left.is_curved ? DRAW_CROSSES_LEFT : 0) | (cpatch.right.is_curved ? DRAW_CROSSES_RIGHT : 0);
        for (uint sides = draw_word & curved; sides != 0; sides &= sides - 1) {
            bool is_left = (sides & DRAW_CROSSES_LEFT) != 0;
            mask = cut_by_curve(mask, space, is_left ? cpatch.left : cpatch.right, placement.anchor, is_left, rows);
        }
    }
    return mask;
}
