// The colours of a draw at the centres of a strip's pixels. engine/src/node/paints.rs writes these records.

#include "color.glsl"

// Whether colours are blended in linear light. Gradients interpolate in sRGB either way.
layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;

// Beyond this, f32 cannot tell one period of a gradient from the next.
const float MAX_PARAMETER = 1e6;

vec4 unpack_color(uvec2 words) {
    return vec4(ivec4(words.x & 0xFFFF, words.x >> 16, words.y & 0xFFFF, words.y >> 16)) * (1.0 / 65535.0);
}

// The largest t at which the circle with centre (t * shape.x, 0) and radius shape.y + t * shape.z passes through `point`.
// shape.w is shape.x^2 - shape.z^2. Returns whether there is one.
bool radial_parameter(vec2 point, vec4 shape, out float t) {
    float b = point.x * shape.x + shape.y * shape.z;
    float c = dot(point, point) - shape.y * shape.y;
    float discriminant = b * b - shape.w * c;
    // This form of the roots cancels nothing, and one of them stays finite as the focus reaches the rim.
    float root = sqrt(max(discriminant, 0.0)) + 1e-20;
    float q = b + (b < 0.0 ? -root : root);
    vec2 roots = vec2(c / q, shape.w != 0.0 ? q / shape.w : c / q);
    float larger = max(roots.x, roots.y);
    t = shape.y + larger * shape.z >= 0.0 ? larger : min(roots.x, roots.y);
    // With the focus inside the rim there always is one, whatever rounding says.
    return any(bvec2(shape.w < 0.0, all(bvec2(discriminant >= 0.0, shape.y + t * shape.z >= 0.0))));
}

float spread(float t, uint kind) {
    t = abs(t) < MAX_PARAMETER ? t : (t < 0.0 ? -MAX_PARAMETER : MAX_PARAMETER);
    float reflected = abs(t - 2.0 * floor(0.5 * t + 0.5));
    return (kind & GRADIENT_REPEAT) != 0 ? t - floor(t) : (kind & GRADIENT_REFLECT) != 0 ? reflected : t;
}

// Straight-alpha colours from the stops themselves, so that hard stops stay hard at any size.
//
// Each pair of neighbouring stops has two texels: its start, the inverse of its length, and the range of t that it
// serves; then its two colours. The pairs that the strip needs are visited in order, each overwriting the pixels
// from its range on.
void interpolate_stops(float t[PIXELS], uint pairs, uint pair_count, out vec4 colors[PIXELS]) {
    float next = t[0];
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        next = min(next, t[pixel]);
        colors[pixel] = vec4(0.0);
    }
    uint low = 0;
    do {
        for (uint high = pair_count - 1; low < high;) {
            uint middle = (low + high) / 2;
            bool is_later = next >= scene_floats(pairs + 2 * middle).w;
            low = is_later ? middle + 1 : low;
            high = is_later ? high : middle;
        }
        vec4 pair = scene_floats(pairs + 2 * low);
        uvec4 words = texelFetch(scene, int(pairs + 2 * low + 1));
        vec4 first = unpack_color(words.xy);
        vec4 change = unpack_color(words.zw) - first;
        next = FAR;
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            vec4 color = first + change * clamp((t[pixel] - pair.x) * pair.y, 0.0, 1.0);
            colors[pixel] = t[pixel] >= pair.z ? color : colors[pixel];
            next = min(next, t[pixel] >= pair.w ? t[pixel] : FAR);
        }
    } while (PIXELS > 1 && next < FAR && ++low < pair_count);
}

void multiply_by_gradient(uint address, vec2 strip_px, inout vec4 colors[PIXELS]) {
    uvec4 rows[3] = { texelFetch(scene, int(address)), texelFetch(scene, int(address + 1)), texelFetch(scene, int(address + 2)) };
    mat3 gradient_from_pixel = mat3(uintBitsToFloat(rows[0].xyz), uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[2].xyz));
    uint kind = rows[0].w;
    vec4 radial_shape = scene_floats(address + 3);
    vec3 first = vec3(strip_px + 0.5, 1.0) * gradient_from_pixel;
    float t[PIXELS];
    uint undefined = 0;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        vec3 image = first + transpose(gradient_from_pixel)[0] * float(pixel);
        // A pixel on the horizon can have samples on the plane though its centre is beyond it.
        vec2 point = image.xy * (1.0 / max(image.z, 1e-12));
        t[pixel] = point.x;
        if ((kind & GRADIENT_RADIAL) != 0) {
            undefined |= radial_parameter(point, radial_shape, t[pixel]) ? 0 : 1u << pixel;
        }
        t[pixel] = spread(t[pixel], kind);
    }
    vec4 stops[PIXELS];
    interpolate_stops(t, rows[1].w, rows[2].w, stops);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        float alpha = (undefined & (1u << pixel)) != 0 ? 0.0 : stops[pixel].a;
        colors[pixel] *= vec4((LINEAR ? linear_from_srgb(stops[pixel].rgb) : stops[pixel].rgb) * alpha, alpha);
    }
}

// Premultiplied colours.
void evaluate_paint(uint draw_word, vec2 strip_px, bool with_gradients, out vec4 colors[PIXELS]) {
    uvec4 words = texelFetch(scene, int(draw_address(draw_word) + 1));
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = unpack_color(words.xy);
    }
    if (with_gradients && words.z != 0) {
        multiply_by_gradient(words.z, strip_px, colors);
    }
}
