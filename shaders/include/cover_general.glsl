// The samples of a strip that a patch covers, under any matrix. Each sample is taken to shape space and tested there.

// The one place where a sample's position is computed, so that all patches of a draw agree on it. Returns whether the
// sample sees the shape's plane from the front.
bool sample_in_shape(mat3 matrix, vec2 strip_px, vec2 offset, out vec2 point) {
    mat3 by_axis = transpose(matrix);
    precise vec3 corner = by_axis[0] * strip_px.x + by_axis[1] * strip_px.y + by_axis[2];
    precise vec3 image = corner + by_axis[1] * offset.y + by_axis[0] * offset.x;
    precise vec2 projected = image.xy * (1.0 / image.z);
    point = projected;
    return image.z > 0.0;
}

// The sides are taken in turn, which halves the registers that curves need, and skips a side that was dropped.
uvec4 cover_general(uint patch_address, uint draw_word, vec2 strip_px) {
    Placement placement = load_placement(draw_word);
    mat3 matrix = shape_from_pixel(placement);
    uvec4 mask = full_mask();
    uint sides = draw_word & (DRAW_CROSSES_LEFT | DRAW_CROSSES_RIGHT);
    do {
        bool is_left = (sides & DRAW_CROSSES_LEFT) != 0;
        Patch cpatch = load_patch(patch_address, placement.anchor);
        Side side = is_left ? cpatch.left : cpatch.right;
        Curve curve = load_side_curve(side, placement.anchor);
        [[dont_unroll]] for (uint row = 0; row < SAMPLES; row++) {
            vec2 position = sample_position(row);
            uint outside = 0;
            [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
                vec2 point;
                bool is_ahead = sample_in_shape(matrix, strip_px, position + vec2(float(pixel), 0.0), point);
                bool in_box = all(bvec4(greaterThanEqual(point, cpatch.box.xy), lessThan(point, cpatch.box.zw)));
                bool is_inner = side_has_on_right(side, curve, point) == is_left;
                outside |= all(bvec3(is_ahead, in_box, any(bvec2(is_inner, sides == 0)))) ? 0 : 1u << pixel;
            }
            mask &= ~bits_at(outside, row * PIXELS);
        }
        sides &= sides - 1;
    } while (sides != 0);
    return mask;
}
