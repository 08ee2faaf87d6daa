// The implicit test of a monotone, convex piece. engine/src/geometry/implicit.rs has the mathematics.

struct Curve {
    // The gradients of the barycentric coordinates of the corner and the bottom end.
    vec2 v_row;
    vec2 w_row;
    vec2 top;
    vec3 k_ends;
    vec3 k_corner;
    bool chord_on_right;
};

Curve load_curve(uint address) {
    vec4 rows = uintBitsToFloat(texelFetch(geometry, int(address)));
    vec4 middle = uintBitsToFloat(texelFetch(geometry, int(address + 1)));
    vec4 last = uintBitsToFloat(texelFetch(geometry, int(address + 2)));
    return Curve(rows.xy, rows.zw, middle.xy, vec3(middle.zw, last.x), last.yzw, rows.x < 0.0);
}

// Whether the point with barycentric coordinates v and w is on the curve or right of it.
bool curve_has_on_right(Curve curve, float v, float w) {
    precise float u = 1.0 - v - w;
    precise float form = u * w * (curve.k_ends.x * u + curve.k_ends.y * w + curve.k_ends.z * v)
        + v * v * (curve.k_corner.x * u + curve.k_corner.y * w + curve.k_corner.z * v);
    // A tie goes right, so it counts for the chord's side only if that is the right one.
    float tie = curve.chord_on_right ? 1e-36 : 0.0;
    bool behind_chord = v < tie;
    bool in_bulge = all(bvec3(u > 0.0, w > 0.0, form > -tie));
    return (behind_chord || in_bulge) == curve.chord_on_right;
}
