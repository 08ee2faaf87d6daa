// The implicit test of a monotone, convex piece. engine/src/geometry/implicit.rs has the mathematics.

struct Curve {
    vec2 top;
    // The gradient of v, the barycentric coordinate of the corner.
    vec2 v_row;
    float inverse_height;
    // How far down the piece the corner is, from 0 to 1.
    float corner_depth;
    vec3 k_ends;
    vec3 k_corner;
    bool chord_on_right;
};

// The including shader defines `load_curve_texel`.
Curve load_curve(uint address) {
    vec4 first = uintBitsToFloat(load_curve_texel(address));
    vec4 middle = uintBitsToFloat(load_curve_texel(address + 1));
    vec4 last = uintBitsToFloat(load_curve_texel(address + 2));
    return Curve(first.xy, first.zw, middle.x, middle.y, vec3(middle.zw, last.x), last.yzw, first.z < 0.0);
}

// Whether a point is on the curve or right of it, from its v, whether it is within both end tangents, and the form.
bool is_right_by_form(Curve curve, float v, bool within_tangents, float form) {
    // A tie goes right, so it counts for the chord's side only if that is the right one.
    float tie = curve.chord_on_right ? 1e-36 : 0.0;
    bool behind_chord = v < tie;
    bool is_positive = form > -tie;
    return any(bvec2(behind_chord, all(bvec2(within_tangents, is_positive)))) == curve.chord_on_right;
}

bool curve_has_on_right(Curve curve, vec2 point) {
    precise vec2 arm = point - curve.top;
    precise float v = curve.v_row.x * arm.x + curve.v_row.y * arm.y;
    precise float w = arm.y * curve.inverse_height - curve.corner_depth * v;
    precise float u = 1.0 - v - w;
    precise float form = u * w * (curve.k_ends.x * u + curve.k_ends.y * w + curve.k_ends.z * v)
        + v * v * (curve.k_corner.x * u + curve.k_corner.y * w + curve.k_corner.z * v);
    return is_right_by_form(curve, v, all(greaterThan(vec2(u, w), vec2(0.0))), form);
}

// The same form along four level lines. On each, u and w are linear in v, so the form is a cubic in v alone, which is
// half the work to evaluate. Four at once, the independent chains overlap even on a CPU driver.
struct CurveRows {
    vec4 c0;
    vec4 c1;
    vec4 c2;
    float c3;
    // The v at which each line leaves the triangle through a tangent.
    vec4 v_limit;
};

// `below` is how far down the piece each line is, from 0 to 1.
CurveRows curve_rows(Curve curve, vec4 below) {
    // u = above - a v and w = below - b v.
    precise float b = curve.corner_depth;
    precise float a = 1.0 - b;
    precise vec4 above = 1.0 - below;
    precise float ends_slope = curve.k_ends.z - curve.k_ends.x * a - curve.k_ends.y * b;
    precise float corner_slope = curve.k_corner.z - curve.k_corner.x * a - curve.k_corner.y * b;
    precise vec4 ends = curve.k_ends.x * above + curve.k_ends.y * below;
    precise vec4 product = above * below;
    precise vec4 mixed = b * above + a * below;
    precise vec4 c0 = product * ends;
    precise vec4 c1 = product * ends_slope - mixed * ends;
    precise vec4 c2 = (a * b) * ends - mixed * ends_slope + (curve.k_corner.x * above + curve.k_corner.y * below);
    precise float c3 = (a * b) * ends_slope + corner_slope;
    precise vec4 by_bottom = above * (1.0 / max(a, 1e-20));
    precise vec4 by_top = below * (1.0 / max(b, 1e-20));
    return CurveRows(c0, c1, c2, c3, mix(by_top, by_bottom, lessThan(by_bottom, by_top)));
}

bvec4 rows_have_on_right(Curve curve, CurveRows rows, vec4 v) {
    precise vec4 form = rows.c0 + v * (rows.c1 + v * (rows.c2 + v * rows.c3));
    bvec4 within = lessThan(v, rows.v_limit);
    return bvec4(
        is_right_by_form(curve, v.x, within.x, form.x),
        is_right_by_form(curve, v.y, within.y, form.y),
        is_right_by_form(curve, v.z, within.z, form.z),
        is_right_by_form(curve, v.w, within.w, form.w));
}
