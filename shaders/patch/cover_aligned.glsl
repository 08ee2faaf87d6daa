// The samples of a quad that a patch covers, under a matrix that only scales and translates.
//
// Each side then crosses a sample row once, so the work is to count the samples left of that crossing. Two shapes that
// share a piece get the same count from it: a line's crossing is one fma, which leaves a compiler nothing to fuse, and
// a curve runs the very same instructions whichever side it is on.

// `range` is within the tile.
vec4 keep_within(vec4 x, vec2 range) {
    return at_most(at_least(x, range.xxxx), range.yyyy);
}

vec4 crossings(Line line, Quad quad) {
    return fma(quad.y - line.top.y, vec4(line.slope), line.top.xxxx);
}

// A curve's implicit form along four sample rows: a cubic in v, which changes by `v_step` from one sample to the next.
struct RowForm {
    vec4 from_chord;
    float v_step;
    vec4 c0;
    vec4 c1;
    vec4 c2;
    float c3;
};

// 1 for each row whose sample in `column` is left of the curve, and otherwise 0. None is from the column `high` on.
vec4 is_left_of_curve(RowForm form, vec4 column, vec4 high) {
    vec4 v = (column + form.from_chord) * form.v_step;
    bvec4 is_negative = lessThan(form.c0 + v * form.c1, -(v * v) * (form.c2 + v * form.c3));
    return mix(vec4(0.0), vec4(lessThan(column, high)), is_negative);
}

// How many samples of each row are left of a curve. `chord` is where the rows cross its chord, `below` how far down
// the piece they are, from 0 to 1, and `end` the count from which on a row's answer makes no difference.
vec4 count_left_of_curve(Curve curve, vec2 range, vec4 chord, vec4 below, Quad quad, vec4 end) {
    // Along a row, u = above - a v and w = below - b v. The crossing is in the triangle, where none of them is negative.
    float b = curve.corner_depth;
    float a = 1.0 - b;
    vec4 above = 1.0 - below;
    vec4 most_v = at_least(at_most(above * (1.0 / greater(a, 1e-20)), below * (1.0 / greater(b, 1e-20))), vec4(0.0));
    float v_width = 1.0 / curve.v_row.x;
    vec4 low = samples_left_of(keep_within(chord + most_v * lesser(v_width, 0.0), range), quad);
    vec4 high = samples_left_of(keep_within(chord + most_v * greater(v_width, 0.0), range), quad);
    low = mix(high, low, lessThan(low, end));

    // The triangle of a small or flat curve seldom has a sample in it.
    if (any(lessThan(own_rows(low), own_rows(high)))) {
        float ends_slope = curve.k_ends.z - curve.k_ends.x * a - curve.k_ends.y * b;
        float corner_slope = curve.k_corner.z - curve.k_corner.x * a - curve.k_corner.y * b;
        vec4 ends = curve.k_ends.x * above + curve.k_ends.y * below;
        vec4 product = above * below;
        vec4 mixed = b * above + a * below;
        RowForm form;
        form.from_chord = quad.x - chord;
        form.v_step = curve.v_row.x;
        form.c0 = product * ends;
        form.c1 = product * ends_slope - mixed * ends;
        form.c2 = (a * b) * ends - mixed * ends_slope + (curve.k_corner.x * above + curve.k_corner.y * below);
        form.c3 = (a * b) * ends_slope + corner_slope;
        // A row has nine possible counts, so two steps that each choose among three find it.
        if (any(greaterThan(own_rows(high - low), vec4(2.0)))) {
            low += 3.0 * (is_left_of_curve(form, low + 2.0, high) + is_left_of_curve(form, low + 5.0, high));
        }
        low += is_left_of_curve(form, low, high) + is_left_of_curve(form, low + 1.0, high);
    }
    return low;
}

// The box and the straight sides of a patch.
struct Trapezoid {
    // Left, top, right and bottom.
    vec4 box;
    Line left;
    Line right;
    // The greatest x of the left side and the least of the right. One that is not to be tested is off the tile by that.
    vec2 reach;
};

// `holder` is the first of the entry's two.
Trapezoid share_trapezoid(uint holder, uint plan, vec4 box) {
    bool tests_left = (plan & (TESTS_LEFT | CURVED_LEFT)) == TESTS_LEFT;
    bool tests_right = (plan & (TESTS_RIGHT | CURVED_RIGHT)) == TESTS_RIGHT;
    vec2 reach = uintBitsToFloat(uvec2(share_word(holder, HELD_RANGE + 1), share_word(holder + 1, HELD_RANGE)));
    reach = mix(vec2(0.0, float(COLUMNS)), reach, bvec2(tests_left, tests_right));
    return Trapezoid(box, share_line(holder), share_line(holder + 1), reach);
}

// Lines are so cheap that both are always tested.
uint cover_aligned(uint holder, uint plan, Trapezoid shape, Quad quad) {
    vec4 first = samples_left_of(at_least(at_most(crossings(shape.left, quad), shape.reach.xxxx), shape.box.xxxx), quad);
    vec4 end = samples_left_of(at_most(at_least(crossings(shape.right, quad), shape.reach.yyyy), shape.box.zzzz), quad);
    end = mix(vec4(0.0), end, greaterThanEqual(quad.y, shape.box.yyyy));
    end = mix(vec4(0.0), end, lessThan(quad.y, shape.box.wwww));
    if ((plan & (CURVED_LEFT | CURVED_RIGHT)) != 0) {
        uint side = (plan & CURVED_LEFT) != 0 ? 0 : 1;
        [[dont_unroll]] do {
            uint from = holder + side;
            Curve curve = share_curve(from);
            vec4 chord = crossings(share_line(from), quad);
            vec4 below = (quad.y - curve.top.y) * curve.inverse_height;
            vec4 counts = count_left_of_curve(curve, share_vec2(from, HELD_RANGE), chord, below, quad, end);
            first = side == 0 ? at_least(first, counts) : first;
            end = side == 0 ? end : at_most(end, counts);
            side++;
        } while ((plan & CURVED_RIGHT) >> (2 + side) != 0);
    }
    return first_samples(end) & ~first_samples(first);
}
