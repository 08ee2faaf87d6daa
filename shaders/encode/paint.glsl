// The colours of a draw at the centres of a strip's pixels. engine/src/encode/paints.rs writes these records.
//
// The including shader defines PIXELS, the length of a strip, and PIXEL_STEP, the way from one of its pixels to the
// next; RICH_PAINTS, whether there may be patterns, sweeps and shadows; and LINEAR, whether colours are blended in linear
// light. Gradients interpolate in sRGB either way.

// Beyond this, f32 cannot tell one period of a gradient from the next.
const float MAX_PARAMETER = 1e6;

// A gradient or a pattern, by which a paint's colour is multiplied.
struct Source {
    // From pixels to the source's own space.
    mat3 matrix;
    uint kind;
    // The address and the number of a gradient's pairs of stops, or of a pattern's views.
    uint parts;
    uint part_count;
};

// Two neighbouring stops of a gradient.
struct StopPair {
    // The first's offset, and the inverse of the distance to the second.
    float start;
    float slope;
    // The range of the parameter that the pair serves.
    float low;
    float high;
};

Source load_source(uint address) {
    uvec4 rows[3] = { load_scene(address), load_scene(address + 1), load_scene(address + 2) };
    mat3 matrix = mat3(uintBitsToFloat(rows[0].xyz), uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[2].xyz));
    return Source(matrix, rows[0].w, rows[1].w, rows[2].w);
}

StopPair load_stop_pair(Source gradient, uint index) {
    vec4 numbers = scene_floats(gradient.parts + 2 * index);
    return StopPair(numbers.x, numbers.y, numbers.z, numbers.w);
}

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
// The pairs that the strip needs are visited in order, each overwriting the pixels from its range on.
void interpolate_stops(vec4 t[PIXEL_QUADS], Source gradient, out vec4 colors[PIXELS]) {
    float next = FAR;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        next = lesser(next, t[pixel / 4][pixel % 4]);
        colors[pixel] = vec4(0.0);
    }
    // See "Loops" in pass.glsl for why this has two exits.
    for (uint low = 0; low < gradient.part_count; low++) {
        for (uint high = gradient.part_count - 1; low < high;) {
            uint middle = (low + high) / 2;
            bool is_later = next >= load_stop_pair(gradient, middle).high;
            low = is_later ? middle + 1 : low;
            high = is_later ? high : middle;
        }
        StopPair pair = load_stop_pair(gradient, low);
        // The pair's two colours follow it.
        uvec4 words = load_scene(gradient.parts + 2 * low + 1);
        vec4 first = unpack_color(words.xy);
        vec4 change = unpack_color(words.zw) - first;
        next = FAR;
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            float here = t[pixel / 4][pixel % 4];
            vec4 color = first + change * clamp((here - pair.start) * pair.slope, 0.0, 1.0);
            colors[pixel] = mix(colors[pixel], color, bvec4(here >= pair.low));
            next = lesser(next, mix(FAR, here, here >= pair.high));
        }
        if (PIXELS == 1 || next == FAR) {
            break;
        }
    }
}

// What `shape` holds depends on the kind: see the functions above.
void multiply_by_gradient(Source gradient, vec4 shape, vec2 strip_px, inout vec4 colors[PIXELS]) {
    uint kind = gradient.kind;
    vec3 first = vec3(strip_px + 0.5, 1.0) * gradient.matrix;
    vec3 step = vec3(PIXEL_STEP, 0.0) * gradient.matrix;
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
        } else if (RICH_PAINTS && (kind & GRADIENT_SWEEP) != 0) {
            parameter = sweep_parameter(parameter, y, shape);
        } else if (RICH_PAINTS && (kind & GRADIENT_SHADOW) != 0) {
            parameter = shadow_parameter(parameter, y, shape, shape.z > 0.0 ? 6 : 0);
        }
        t[quad] = spread(parameter, kind);
    }
    vec4 stops[PIXELS];
    interpolate_stops(t, gradient, stops);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        float alpha = stops[pixel].a * defined[pixel / 4][pixel % 4];
        colors[pixel] *= vec4((LINEAR ? linear_from_srgb(stops[pixel].rgb) : stops[pixel].rgb) * alpha, alpha);
    }
}

// Premultiplied colours. `strip_px` is the strip's corner, and `detail_bias` is added to an image's level of detail.
void evaluate_paint(Paint paint, vec2 strip_px, float detail_bias, bool with_sources, out vec4 colors[PIXELS]) {
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = unpack_color(paint.color);
    }
    if (with_sources && paint.source != 0) {
        Source source = load_source(paint.source);
        if (RICH_PAINTS && (source.kind & PATTERN) != 0) {
            multiply_by_pattern(source, strip_px, detail_bias, colors);
        } else {
            multiply_by_gradient(source, scene_floats(paint.source + 3), strip_px, colors);
        }
    }
}
