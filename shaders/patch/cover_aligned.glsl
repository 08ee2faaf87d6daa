// The samples of a strip that a patch covers, under a matrix that only scales and translates.
//
// Each side then crosses a sample row once, so the work is to find one crossing a row, not to test every sample.
// Positions are in pixels from the strip's corner. If the matrix mirrors y, so do they, which keeps pieces top down.

// Curves are searched this many sample rows at a time.
const uint ROW_GROUP = FEW_REGISTERS || SAMPLES < 4 ? 1 : 4;
const uint GROUP_BITS = 0xFFFFFFFFu >> (32 - ROW_GROUP * PIXELS);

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

float keep_within(float x, vec2 range) {
    return lesser(greater(x, range.x), range.y);
}

// How many samples of a row are left of `x`, which is within the strip.
float samples_left_of(float x, float sample_x) {
    precise float pixel = x - sample_x;
    return ceil(pixel);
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
    return ~0u << int(samples_left_of(keep_within(x, line.range), position.x));
}

// Removes from `mask` the samples of `rows` that are on the outer side of a curve. `box` is the patch's x range.
uvec4 cut_by_curve(uvec4 mask, StripSpace space, Side side, vec2 anchor, bool is_left, vec2 box, uvec2 rows) {
    Curve curve = load_side_curve(side, anchor);
    vec2 top = vec2(strip_x(space, curve.top.x), strip_y(space, curve.top.y));
    precise vec3 per_pixel = vec3(curve.v_row, curve.inverse_height) * (1.0 / space.scale).xyy;
    // Only the samples within both the curve's range and the box are in doubt. For small curves they are one or two.
    vec2 range = strip_range(space, side);
    range = vec2(keep_within(range.x, box), keep_within(range.y, box));
    float doubtful = ceil(range.y - range.x);
    float first_step = doubtful >= 8.0 ? 8.0 : doubtful >= 4.0 ? 4.0 : doubtful >= 2.0 ? 2.0 : 1.0;
    [[dont_unroll]] for (uint first = rows.x / ROW_GROUP * ROW_GROUP; first < rows.y; first += ROW_GROUP) {
        vec4 sample_x = ROW_GROUP == 1 ? sample_position(first).xxxx : sample_columns(first);
        vec4 sample_y = (float(int(first)) + vec4(0.5, 1.5, 2.5, 3.5)) * (space.y_sign / float(SAMPLES));
        precise vec4 arm_y = sample_y - top.y;
        precise vec4 below = arm_y * per_pixel.z;
        precise vec4 first_v = per_pixel.x * (sample_x - top.x) + per_pixel.y * arm_y;
        CurveRows curve_on_rows = curve_rows(curve, below);
        // A binary search for the last sample of each row that is left of the curve.
        vec4 last_left;
        [[unroll]] for (uint row = 0; row < 4; row++) {
            last_left[row] = samples_left_of(range.x, sample_x[row]) - 1.0;
        }
        // See "Loops" in pass.glsl for why this has two exits.
        for (float step = PIXELS == 1 ? 1.0 : first_step; step >= 1.0; step *= 0.5) {
            vec4 tried = last_left + step;
            precise vec4 v = first_v + per_pixel.x * tried;
            last_left = mix(tried, last_left, rows_have_on_right(curve, curve_on_rows, v));
            if (step == 1.0) {
                break;
            }
        }
        uint on_left = 0;
        [[unroll]] for (uint row = 0; row < ROW_GROUP; row++) {
            float count = lesser(last_left[row] + 1.0, samples_left_of(range.y, sample_x[row]));
            on_left |= ((1u << int(count)) - 1) << (row * PIXELS);
        }
        mask &= ~bits_at(is_left ? on_left : on_left ^ GROUP_BITS, first * PIXELS);
    }
    return mask;
}

StripSpace strip_space(Placement placement, vec2 strip_px) {
    float y_sign = placement.scale.y < 0.0 ? -1.0 : 1.0;
    return StripSpace(abs(placement.scale), strip_px * vec2(1.0, y_sign), y_sign);
}

vec2 strip_box(StripSpace space, Patch cpatch) {
    return clamp(vec2(strip_x(space, cpatch.box.x), strip_x(space, cpatch.box.z)), 0.0, float(PIXELS));
}

uvec4 cover_aligned(uint patch_address, uint draw_word, uint strip, bool with_curves) {
    Placement placement = load_placement(draw_word);
    Patch cpatch = load_patch(patch_address, placement.anchor);
    StripSpace space = strip_space(placement, strip_corner(strip));
    float y_sign = space.y_sign;

    precise vec2 heights = vec2(strip_y(space, cpatch.box.y), strip_y(space, cpatch.box.w)) * float(SAMPLES) - 0.5;
    uvec2 rows = uvec2(ivec2(clamp(y_sign > 0.0 ? ceil(heights) : -ceil(heights.yx), 0.0, float(SAMPLES))));
    vec2 box = strip_box(space, cpatch);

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
        for (uint sides = crossing_curves(cpatch, draw_word); sides != 0; sides &= sides - 1) {
            if (FEW_REGISTERS) {
                uint zero = hidden_zero(sides);
                placement = load_placement(draw_word + zero);
                cpatch = load_patch(patch_address + zero, placement.anchor);
                space = strip_space(placement, strip_corner(strip + zero));
                box = strip_box(space, cpatch);
            }
            bool is_left = (sides & DRAW_CROSSES_LEFT) != 0;
            mask = cut_by_curve(mask, space, is_left ? cpatch.left : cpatch.right, placement.anchor, is_left, box, rows);
        }
    }
    return mask;
}
