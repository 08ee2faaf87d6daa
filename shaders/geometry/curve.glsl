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

Curve decode_curve(uvec4 first_words, uvec4 middle_words, uvec4 last_words) {
    vec4 first = uintBitsToFloat(first_words);
    vec4 middle = uintBitsToFloat(middle_words);
    vec4 last = uintBitsToFloat(last_words);
    return Curve(first.xy, first.zw, middle.x, middle.y, vec3(middle.zw, last.x), last.yzw, first.z < 0.0);
}

// The including shader defines `load_curve_texel`.
Curve load_curve(uint address) {
    return decode_curve(load_curve_texel(address), load_curve_texel(address + 1), load_curve_texel(address + 2));
}

// `k.x * u + k.y * w + k.z * v`, with no choice of how to round it.
float weighted_sum(vec3 k, float u, float w, float v) {
    return fma(k.x, u, fma(k.y, w, k.z * v));
}

// Whether a point is on the curve or right of it.
//
// Two shapes that share the curve must get the same answer, even if the compiler makes several copies of this code. So
// every product that is added to something is in an fma already, and none is left that one copy could fuse and another
// not. `precise` would do the same, but on Metal it turns each operation into a function call.
bool curve_has_on_right(Curve curve, vec2 point) {
    vec2 arm = point - curve.top;
    float v = fma(curve.v_row.x, arm.x, curve.v_row.y * arm.y);
    float w = fma(-curve.corner_depth, v, arm.y * curve.inverse_height);
    float u = 1.0 - v - w;
    float form = fma(u * w, weighted_sum(curve.k_ends, u, w, v), v * v * weighted_sum(curve.k_corner, u, w, v));
    // A tie goes right, so it counts for the chord's side only if that is the right one.
    float tie = curve.chord_on_right ? 1e-36 : 0.0;
    bool is_behind_chord = v < tie;
    bool is_under_curve = all(greaterThan(vec3(u, w, form), vec3(0.0, 0.0, -tie)));
    return any(bvec2(is_behind_chord, is_under_curve)) == curve.chord_on_right;
}
