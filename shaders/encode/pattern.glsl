// Samples a view of the atlas, or a mip chain of them, at the centres of a strip's pixels.

#include "wrap.glsl"

// The filter of Mitchell and Netravali, with B = C = 1/3.
vec2 bicubic_weights(vec2 d) {
    return mix((((-7.0 * d + 36.0) * d - 60.0) * d + 32.0) / 18.0, ((21.0 * d - 36.0) * d * d + 16.0) / 18.0, lessThan(d, vec2(1.0)));
}

// The mip level that suits the pixel which `matrix` takes to `image`, for a pattern of `size` pixels.
float detail_at(mat3 matrix, vec3 image, vec2 size) {
    mat3 by_axis = transpose(matrix);
    vec2 per_unit = size / image.z;
    vec2 across = (by_axis[0].xy - by_axis[0].z * image.xy / image.z) * per_unit;
    vec2 down = (by_axis[1].xy - by_axis[1].z * image.xy / image.z) * per_unit;
    return 0.5 * log2(max(dot(across, across), dot(down, down)));
}

// The matrix takes pixels to the square of side 1 that each of the pattern's views, its mip levels, fills.
void multiply_by_pattern(Source pattern, vec2 strip_px, float detail_bias, inout vec4 colors[PIXELS]) {
    mat3 matrix = pattern.matrix;
    vec3 first = vec3(strip_px + 0.5, 1.0) * matrix;
    vec3 step = vec3(PIXEL_STEP, 0.0) * matrix;
    // In perspective the level changes along the strip. It is found at both ends, so that a pixel's level hardly depends
    // on how long the device's strips are.
    vec2 full_size = load_view(pattern.parts).size;
    vec2 details = vec2(detail_at(matrix, first, full_size), detail_at(matrix, first + step * float(PIXELS - 1), full_size)) + detail_bias;
    details = vec2(lesser(greater(details.x, 0.0), float(pattern.part_count - 1)), lesser(greater(details.y, 0.0), float(pattern.part_count - 1)));

    bool is_nearest = (pattern.kind & PATTERN_NEAREST) != 0;
    uvec2 modes = uvec2(pattern.kind >> PATTERN_WRAP_SHIFT, pattern.kind >> (PATTERN_WRAP_SHIFT + 2)) % 4;
    bool is_bicubic = (pattern.kind & PATTERN_BICUBIC) != 0;
    // A strip reads at most three levels, and none whose weight is too small to change an 8-bit value.
    float first_level = floor(lesser(details.x, details.y));
    float more_levels = is_nearest || is_bicubic ? 0.0 : lesser(ceil(greater(details.x, details.y) - first_level - 1.0 / 512.0), 2.0);
    details = min(details - first_level, more_levels);
    uint taps = is_nearest ? 1 : is_bicubic ? 16 : 4 + 4 * uint(whole(more_levels));
    vec4 sums[PIXELS];
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        sums[pixel] = vec4(0.0);
    }
    // See "Loops" in pass.glsl for why this has two exits.
    for (uint tap = 0; tap < taps; tap++) {
        uint level = is_bicubic ? 0 : tap / 4;
        AtlasView view = load_view(pattern.parts + uint(whole(first_level)) + level);
        vec2 size = view.size;
        vec2 corner = vec2(is_bicubic ? ivec2(tap % 4, tap / 4) - 1 : ivec2(tap % 2, tap / 2 % 2));
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            vec3 image = first + step * float(pixel);
            vec2 position = clamp(image.xy / greater(abs(image.z), 1e-20) * size, -MAX_PARAMETER, MAX_PARAMETER) - (is_nearest ? 0.0 : 0.5);
            vec2 texel = floor(position) + corner;
            vec2 wrapped = vec2(wrap(texel.x, size.x, modes.x), wrap(texel.y, size.y, modes.y));
            vec2 distance = abs(position - texel);
            vec2 weights = is_nearest ? vec2(1.0) : is_bicubic ? bicubic_weights(distance) : 1.0 - distance;
            weights *= 1.0 - vec2(equal(modes, uvec2(WRAP_TRANSPARENT))) * vec2(notEqual(texel, wrapped));
            float detail = details.x + (details.y - details.x) * (float(pixel) / float(max(PIXELS - 1, 1)));
            float level_weight = greater(1.0 - abs(detail - float(int(level))), 0.0);
            vec4 stored = view_pixel(view, wrapped);
            sums[pixel] += (LINEAR ? decode_light(stored) : stored) * (weights.x * weights.y * level_weight);
        }
        if (tap + 1 == taps) {
            break;
        }
    }
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        // The bicubic filter overshoots.
        colors[pixel] *= clamp(sums[pixel], 0.0, is_bicubic ? clamp(sums[pixel].a, 0.0, 1.0) : 1.0);
    }
}
