// Source-over from front to back, for one strip. Samples are composited before they are averaged, so abutting shapes
// leave no seam; yet no sample needs a colour of its own, only how much of what lies behind it shows through.

layout(constant_id = SPEC_PAINT) const uint PAINT = PAINT_TRANSLUCENT | PAINT_GRADIENT;
layout(binding = BIND_RESUME, std430) buffer Resume { vec4 resume[]; };

const bool TRANSLUCENT = (PAINT & PAINT_TRANSLUCENT) != 0;
const bool GRADIENTS = (PAINT & PAINT_GRADIENT) != 0;
// What shows through less than this cannot change an 8-bit value, even in the darks of linear light.
const float NEGLIGIBLE = 0.0001;
// Transmittances are kept four to a vector, in the order of a mask's bits. This many vectors make up a sample row.
const uint QUADS = (STRIP_BITS + 3) / 4;
const uint ROW_QUADS = (PIXELS + 3) / 4;

// The sum of what is in front, premultiplied and averaged over the samples.
vec4 colors[PIXELS];
// The samples that can still change.
uvec4 open;
// Without translucent edges, the open samples of a pixel have one transmittance. Without gradients, all pixels do.
float pixel_transmittance[PIXELS];
// With translucent edges: the transmittance of each sample; the draw of the last entry; and the samples that it has
// covered, which its other patches must not cover again.
vec4 transmittance[QUADS];
uint last_draw;
uvec4 drawn;

// Where they would take a GPU over 64 registers, the transmittances are kept in shared memory instead.
layout(constant_id = SPEC_SHARED_QUADS) const uint SHARED_QUADS = 1;
const bool IN_SHARED = SHARED_QUADS > 1;
shared vec4 shared_transmittance[SHARED_QUADS];

vec4 get_transmittance(uint quad) {
    return IN_SHARED ? shared_transmittance[quad * gl_WorkGroupSize.x + gl_LocalInvocationID.x] : transmittance[quad];
}

void set_transmittance(uint quad, vec4 value) {
    if (IN_SHARED) {
        shared_transmittance[quad * gl_WorkGroupSize.x + gl_LocalInvocationID.x] = value;
    } else {
        transmittance[quad] = value;
    }
}

void begin_strip() {
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = vec4(0.0);
        pixel_transmittance[pixel] = 1.0;
    }
    [[unroll]] for (uint quad = 0; quad < (TRANSLUCENT ? QUADS : 0); quad++) {
        set_transmittance(quad, vec4(1.0));
    }
    open = full_mask();
    drawn = uvec4(0);
    last_draw = 0;
}

bool is_open() {
    uint any_bits = 0;
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        any_bits |= open[word];
    }
    return any_bits != 0;
}

// The entry is opaque, or else covers the whole tile.
void blend_by_pixel(uvec4 mask, bool is_opaque, vec4 paint[PIXELS]) {
    float counts[PIXELS];
    count_samples(mask & open, counts);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] += paint[pixel] * (pixel_transmittance[GRADIENTS ? pixel : 0] / float(SAMPLES)) * counts[pixel];
    }
    [[unroll]] for (uint pixel = 0; pixel < (GRADIENTS ? PIXELS : 1); pixel++) {
        pixel_transmittance[pixel] *= mix(1.0 - paint[pixel].a, 1.0, is_opaque);
    }
    open &= mix(open, ~mask, bvec4(is_opaque));
}

void blend_by_sample(uvec4 mask, uint draw, vec4 paint[PIXELS]) {
    drawn = draw == last_draw ? drawn : uvec4(0);
    last_draw = draw;
    uvec4 fresh = mask & ~drawn;
    drawn |= mask;
    float least_alpha = 1.0;
    [[unroll]] for (uint column = 0; column < ROW_QUADS; column++) {
        uvec4 pixels = (4 * column + uvec4(0, 1, 2, 3)) % PIXELS;
        vec4 alpha = vec4(paint[pixels.x].a, paint[pixels.y].a, paint[pixels.z].a, paint[pixels.w].a);
        vec4 seen = vec4(0.0);
        [[unroll]] for (uint row = 0; row < QUADS / ROW_QUADS; row++) {
            uint quad = row * ROW_QUADS + column;
            bvec4 is_fresh = notEqual(fresh[quad / 8] & (uvec4(1, 2, 4, 8) << (quad % 8 * 4)), uvec4(0));
            vec4 before = get_transmittance(quad);
            vec4 through = mix(vec4(0.0), before, is_fresh);
            seen += through;
            set_transmittance(quad, before - through * alpha);
        }
        seen = PIXELS < 4 ? seen + seen.zwxy : seen;
        seen = PIXELS < 2 ? seen + seen.yxwz : seen;
        [[unroll]] for (uint i = 0; i < (PIXELS < 4 ? PIXELS : 4); i++) {
            colors[4 * column + i] += paint[4 * column + i] * (seen[i] / float(SAMPLES));
            least_alpha = lesser(least_alpha, colors[4 * column + i].a);
        }
    }
    open = least_alpha < 1.0 - NEGLIGIBLE ? open : uvec4(0);
}

void blend_behind(uvec4 mask, uint draw_word, uint strip) {
    vec4 paint[PIXELS];
    evaluate_paint(draw_word, strip_corner(strip), 0.0, GRADIENTS, paint);
    if (TRANSLUCENT) {
        blend_by_sample(mask, draw_word & DRAW_INDEX_MASK, paint);
    } else {
        blend_by_pixel(mask, (draw_word & DRAW_TRANSLUCENT) == 0, paint);
    }
}

vec4 exchange(vec4 value, uint place, bool is_saving) {
    if (is_saving) {
        resume[place] = value;
        return value;
    }
    return resume[place];
}

// Saves or restores the state of strip `strip` of the `strips` in the long tile `slot`. `resume_bytes` in
// engine/src/raster/fine.rs has its size. Words are stored as halves, which floats hold exactly.
void exchange_state(uint slot, uint strip, uint strips, bool is_saving) {
    uint first = (slot * strips + strip) * (QUADS + PIXELS + 3);
    [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
        set_transmittance(quad, exchange(get_transmittance(quad), first + quad, is_saving));
    }
    first += QUADS;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = exchange(colors[pixel], first + pixel, is_saving);
    }
    first += PIXELS;
    drawn = uvec4(exchange(vec4(drawn & 0xFFFF), first, is_saving)) | uvec4(exchange(vec4(drawn >> 16), first + 1, is_saving)) << 16;
    last_draw = uint(exchange(vec4(last_draw), first + 2, is_saving).x);
}
