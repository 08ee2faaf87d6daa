// The samples of a strip that a patch covers, under any matrix. Each sample is taken to shape space and tested there.

// The matrix to shape space from pixels that count from the strip's corner.
mat3 shape_from_strip(Placement placement, uint strip) {
    mat3 by_axis = transpose(shape_from_pixel(placement));
    vec2 strip_px = strip_corner(strip);
    precise vec3 corner = by_axis[0] * strip_px.x + by_axis[1] * strip_px.y + by_axis[2];
    return mat3(by_axis[0], by_axis[1], corner);
}

// The one place where a sample's position is computed, so that all patches of a draw agree on it. Returns whether the
// sample sees the shape's plane from the front.
bool sample_in_shape(mat3 matrix, vec2 offset, out vec2 point) {
    precise vec3 image = matrix[2] + matrix[1] * offset.y + matrix[0] * offset.x;
    precise vec2 projected = image.xy * (1.0 / image.z);
    point = projected;
    return image.z > 0.0;
}

// A sample is within a straight side by the side's own test, and within a curved one until the curve is tested.
bool is_within_line(Side side, vec2 point, bool is_left) {
    bool is_within = is_right_in_range(side, point.x, line_has_on_right(side, point)) == is_left;
    return side.is_curved || is_within;
}

// The lowest bit of a mask, which must not be empty.
uint first_bit(uvec4 mask) {
    uint word = WORDS == 1 || mask.x != 0 ? 0 : mask.y != 0 ? 1 : mask.z != 0 ? 2 : 3;
    return word * 32 + findLSB(word == 0 ? mask.x : word == 1 ? mask.y : word == 2 ? mask.z : mask.w);
}

// `wanted` are the samples whose answer matters. Rows with none are skipped.
uvec4 cover_general(uint patch_address, uint draw_word, uint strip, uvec4 wanted) {
    Placement placement = load_placement(draw_word);
    mat3 matrix = shape_from_strip(placement, strip);
    Patch cpatch = load_patch(patch_address, placement.anchor);
    uvec4 mask = uvec4(0);
    [[dont_unroll]] for (uint row = 0; row < SAMPLES; row++) {
        vec2 position = sample_position(row);
        uint inside = 0;
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            vec2 point;
            bool is_ahead = sample_in_shape(matrix, position + vec2(float(pixel), 0.0), point);
            bool in_box = all(bvec4(greaterThanEqual(point, cpatch.box.xy), lessThan(point, cpatch.box.zw)));
            bvec4 tests = bvec4(is_ahead, in_box, is_within_line(cpatch.left, point, true), is_within_line(cpatch.right, point, false));
            inside |= all(tests) ? 1u << pixel : 0;
        }
        mask |= bits_at(inside, row * PIXELS);
    }
    mask &= wanted & full_mask();

    for (uint sides = crossing_curves(cpatch, draw_word); sides != 0; sides &= sides - 1) {
        if (FEW_REGISTERS) {
            uint zero = hidden_zero(sides);
            placement = load_placement(draw_word + zero);
            cpatch = load_patch(patch_address + zero, placement.anchor);
        }
        bool is_left = (sides & DRAW_CROSSES_LEFT) != 0;
        Side side = is_left ? cpatch.left : cpatch.right;
        Curve curve = load_side_curve(side, placement.anchor);
        for (uvec4 untested = mask; (untested & full_mask()) != uvec4(0);) {
            // A GPU takes one sample at a time, and a CPU the whole of its row.
            uint bit = first_bit(untested);
            uint first = FEW_REGISTERS ? bit : bit / PIXELS * PIXELS;
            vec2 position = sample_position(first / PIXELS) + vec2(int(first % PIXELS), 0.0);
            uint outside = 0;
            [[unroll]] for (uint pixel = 0; pixel < (FEW_REGISTERS ? 1 : PIXELS); pixel++) {
                vec2 point;
                sample_in_shape(matrix, position + vec2(float(pixel), 0.0), point);
                outside |= is_right_in_range(side, point.x, curve_has_on_right(curve, point)) == is_left ? 0 : 1u << pixel;
            }
            mask &= ~bits_at(outside, first);
            untested &= ~bits_at(FEW_REGISTERS ? 1 : ROW_BITS, first);
        }
    }
    return mask;
}
