// The samples of a quad that a patch covers, under a matrix that only scales and translates.
//
// Each side then crosses a sample row once, so the work is to count the samples left of that crossing. A left side and
// a right side run the very same instructions, so two shapes that share a piece get the same count from it.

vec4 keep_within(vec4 x, vec2 range) {
    return lesser(greater(x, range.xxxx), range.yyyy);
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
    vec4 most_v = greater(lesser(above * (1.0 / greater(a, 1e-20)), below * (1.0 / greater(b, 1e-20))), vec4(0.0));
    vec4 tangent = chord + most_v * (1.0 / curve.v_row.x);
    vec4 low = samples_left_of(keep_within(lesser(chord, tangent), range), quad);
    vec4 high = samples_left_of(keep_within(greater(chord, tangent), range), quad);
    low = mix(high, low, lessThan(low, end));

    // The triangle of a small or flat curve seldom has a sample in it.
    if (any(lessThan(low, high))) {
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
        if (any(greaterThan(high - low, vec4(2.0)))) {
            low += 3.0 * (is_left_of_curve(form, low + 2.0, high) + is_left_of_curve(form, low + 5.0, high));
        }
        low += is_left_of_curve(form, low, high) + is_left_of_curve(form, low + 1.0, high);
    }
    return low;
}

// `holder` is the even one of the two lanes that hold the entry. `box` is its left, top, right and bottom.
uint cover_aligned(Held held, uint holder, uint plan, vec4 box, Quad quad) {
    vec4 first = samples_left_of(box.xxxx, quad);
    vec4 end = mix(vec4(0.0), samples_left_of(box.zzzz, quad), greaterThanEqual(quad.y, box.yyyy));
    end = mix(vec4(0.0), end, lessThan(quad.y, box.wwww));
    if ((plan & (TESTS_LEFT | TESTS_RIGHT)) != 0) {
        uint side = (plan & TESTS_LEFT) != 0 ? 0 : 1;
        [[dont_unroll]] do {
            uint from = holder + side;
            vec2 top = wave_shuffle(held.curve.top, from);
            vec2 range = wave_shuffle(held.range, from);
            vec4 drop = quad.y - top.y;
            vec4 chord = top.x + drop * wave_shuffle(held.slope, from);
            vec4 counts;
            if ((plan & CURVED_LEFT << side) != 0) {
                Curve curve = share_curve(held, from);
                counts = count_left_of_curve(curve, range, chord, drop * curve.inverse_height, quad, end);
            } else {
                counts = samples_left_of(keep_within(chord, range), quad);
            }
            first = side == 0 ? greater(first, counts) : first;
            end = side == 0 ? end : lesser(end, counts);
            side++;
        } while ((plan & TESTS_RIGHT) >> side != 0);
    }
    return first_samples(end) & ~first_samples(first);
}
