// The colours of a draw at the centres of a strip's pixels. engine/src/encode/paints.rs writes these records.
//
// The including shader defines PIXELS, the length of a strip; LAYERED, whether there may be patterns, sweeps and shadows;
// and LINEAR, whether colours are blended in linear light. Gradients interpolate in sRGB either way.

// Beyond this, f32 cannot tell one period of a gradient from the next.
const float MAX_PARAMETER = 1e6;

#ifndef PIXEL_STEP
#define PIXEL_STEP vec2(0.0)
#endif
#include "pattern.glsl"

vec4 unpack_color(uvec2 words) {
    return vec4(ivec4(words.x & 0xFFFF, words.x >> 16, words.y & 0xFFFF, words.y >> 16)) * (1.0 / 65535.0);
}

// Gradient parameters are worked out four pixels to a vector, without branches. A shorter strip wastes nothing: the
// compiler drops the components that it does not use.
const uint PIXEL_QUADS = (PIXELS + 3) / 4;

// The largest t at which the circle with centre (t * shape.x, 0) and radius shape.y + t * shape.z passes through (x, y).
// shape.w is shape.x^2 - shape.z^2. `defined` is 1 where there is such a t, and 0 elsewhere.
vec4 radial_parameter(vec4 x, vec4 y, vec4 shape, out vec4 defined) {
    vec4 b = x * shape.x + shape.y * shape.z;
    vec4 c = x * x + y * y - shape.y * shape.y;
    vec4 discriminant = b * b - shape.w * c;
    // This form of the roots cancels nothing, and the first stays finite as the focus reaches the rim.
    vec4 root = sqrt(abs(discriminant)) + 1e-20;
    vec4 q = mix(b + root, b - root, lessThan(b, vec4(0.0)));
    vec4 first = c / q;
    vec4 second = mix(q * (1.0 / shape.w), first, bvec4(shape.w == 0.0));
    bvec4 in_order = lessThan(first, second);
    vec4 larger = mix(first, second, in_order);
    vec4 t = mix(larger, mix(second, first, in_order), lessThan(larger * shape.z, vec4(-shape.y)));
    // With the focus inside the rim there always is one, whatever rounding says.
    vec4 otherwise = vec4(shape.w < 0.0);
    defined = mix(mix(vec4(1.0), otherwise, lessThan(t * shape.z, vec4(-shape.y))), otherwise, lessThan(discriminant, vec4(0.0)));
    return t;
}

vec4 sweep_parameter(vec4 x, vec4 y, vec4 shape) {
    // The nudge keeps the centre itself defined.
    vec4 angle = atan(y, x + 1e-20);
    return shape.x + shape.y * mix(angle, angle + 6.2831853, lessThan(angle, vec4(0.0)));
}

// The integral of a Gaussian of deviation 1 up to x, to within 4e-4.
vec4 gaussian_below(vec4 x) {
    x = clamp(x, -5.0, 5.0);
    return 1.0 / (1.0 + exp(x * (-1.5976 - 0.070566 * x * x)));
}

// How much of a blurred rounded rectangle is at (x, y). `shape` has half its size, and the radius of its corners.
//
// The rectangle is cut into level bands, each taken as a plain rectangle, whose blur has a closed form. One band is
// the straight part, and the others are the parts of the two rounded ends that are within the blur's reach.
vec4 shadow_parameter(vec4 x, vec4 y, vec4 shape, uint bands) {
    float straight = shape.y - shape.z;
    vec4 sum = (gaussian_below(x + shape.x) - gaussian_below(x - shape.x)) * (gaussian_below(y + straight) - gaussian_below(y - straight));
    for (uint band = 0; band < 2 * bands; band++) {
        vec4 past = (band < bands ? y : -y) - straight;
        vec4 low = clamp(past - 3.5, 0.0, shape.z);
        vec4 height = (clamp(past + 3.5, 0.0, shape.z) - low) / float(bands);
        low += height * float(band < bands ? band : band - bands);
        vec4 middle = low + height / 2.0;
        vec4 width = shape.x - shape.z + sqrt(max(shape.z * shape.z - middle * middle, 0.0));
        sum += (gaussian_below(x + width) - gaussian_below(x - width)) * (gaussian_below(low + height - past) - gaussian_below(low - past));
    }
    return sum;
}

vec4 spread(vec4 t, uint kind) {
    // NaN fails the comparison too.
    t = mix(vec4(MAX_PARAMETER), t, lessThan(t, vec4(MAX_PARAMETER)));
    t = mix(vec4(-MAX_PARAMETER), t, greaterThan(t, vec4(-MAX_PARAMETER)));
    bool reflects = (kind & GRADIENT_REFLECT) != 0;
    float period = reflects ? 2.0 : 1.0;
    vec4 wrapped = abs(t - period * floor(t * (1.0 / period) + (reflects ? 0.5 : 0.0)));
    return mix(t, wrapped, bvec4((kind & (GRADIENT_REPEAT | GRADIENT_REFLECT)) != 0));
}

// Straight-alpha colours from the stops themselves, so that hard stops stay hard at any size.
//
// Each pair of neighbouring stops has two texels: its start, the inverse of its length, and the range of t that it
// serves; then its two colours. The pairs that the strip needs are visited in order, each overwriting the pixels
// from its range on.
void interpolate_stops(vec4 t[PIXEL_QUADS], uint pairs, uint pair_count, out vec4 colors[PIXELS]) {
    float next = FAR;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        next = lesser(next, t[pixel / 4][pixel % 4]);
        colors[pixel] = vec4(0.0);
    }
    // See "Loops" in pass.glsl for why this has two exits.
    for (uint low = 0; low < pair_count; low++) {
        for (uint high = pair_count - 1; low < high;) {
            uint middle = (low + high) / 2;
            bool is_later = next >= scene_floats(pairs + 2 * middle).w;
            low = is_later ? middle + 1 : low;
            high = is_later ? high : middle;
        }
        vec4 pair = scene_floats(pairs + 2 * low);
        uvec4 words = load_scene(pairs + 2 * low + 1);
        vec4 first = unpack_color(words.xy);
        vec4 change = unpack_color(words.zw) - first;
        next = FAR;
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            float here = t[pixel / 4][pixel % 4];
            vec4 color = first + change * clamp((here - pair.x) * pair.y, 0.0, 1.0);
            colors[pixel] = mix(colors[pixel], color, bvec4(here >= pair.z));
            next = lesser(next, mix(FAR, here, here >= pair.w));
        }
        if (PIXELS == 1 || next == FAR) {
            break;
        }
    }
}

void multiply_by_gradient(mat3 matrix, uint kind, vec4 shape, uint pairs, uint pair_count, vec2 strip_px, inout vec4 colors[PIXELS]) {
    vec3 first = vec3(strip_px + 0.5, 1.0) * matrix;
    vec3 step = vec3(PIXEL_STEP, 0.0) * matrix;
    vec4 t[PIXEL_QUADS];
    vec4 defined[PIXEL_QUADS];
    [[unroll]] for (uint quad = 0; quad < PIXEL_QUADS; quad++) {
        vec4 pixels = float(4 * quad) + vec4(0.0, 1.0, 2.0, 3.0);
        // A pixel on the horizon can have samples on the plane though its centre is beyond it.
        vec4 scale = 1.0 / abs(first.z + step.z * pixels);
        vec4 parameter = (first.x + step.x * pixels) * scale;
        defined[quad] = vec4(1.0);
        vec4 y = (first.y + step.y * pixels) * scale;
        if ((kind & GRADIENT_RADIAL) != 0) {
            parameter = radial_parameter(parameter, y, shape, defined[quad]);
        } else if (LAYERED && (kind & GRADIENT_SWEEP) != 0) {
            parameter = sweep_parameter(parameter, y, shape);
        } else if (LAYERED && (kind & GRADIENT_SHADOW) != 0) {
            parameter = shadow_parameter(parameter, y, shape, shape.z > 0.0 ? 6 : 0);
        }
        t[quad] = spread(parameter, kind);
    }
    vec4 stops[PIXELS];
    interpolate_stops(t, pairs, pair_count, stops);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        float alpha = stops[pixel].a * defined[pixel / 4][pixel % 4];
        colors[pixel] *= vec4((LINEAR ? linear_from_srgb(stops[pixel].rgb) : stops[pixel].rgb) * alpha, alpha);
    }
}

// Premultiplied colours. `strip_px` is the strip's corner, and `detail_bias` is added to an image's level of detail.
void evaluate_words(uvec4 words, vec2 strip_px, float detail_bias, bool with_gradients, out vec4 colors[PIXELS]) {
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = unpack_color(words.xy);
    }
    if (with_gradients && words.z != 0) {
        // The rows of the matrix from pixels, each with a word: the kind, then the address and the number of the pairs of
        // stops or of the views.
        uvec4 rows[3] = { load_scene(words.z), load_scene(words.z + 1), load_scene(words.z + 2) };
        mat3 matrix = mat3(uintBitsToFloat(rows[0].xyz), uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[2].xyz));
        if (LAYERED && (rows[0].w & PATTERN) != 0) {
            multiply_by_pattern(matrix, rows[0].w, rows[1].w, rows[2].w, strip_px, detail_bias, colors);
        } else {
            multiply_by_gradient(matrix, rows[0].w, scene_floats(words.z + 3), rows[1].w, rows[2].w, strip_px, colors);
        }
    }
}

void evaluate_paint(uint draw_word, vec2 strip_px, float detail_bias, bool with_gradients, out vec4 colors[PIXELS]) {
    evaluate_words(load_scene(draw_address(draw_word) + 1), strip_px, detail_bias, with_gradients, colors);
}
