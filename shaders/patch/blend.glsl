// Source-over from front to back, for one lane's strip of pixels. Samples are composited before they are averaged, so
// abutting shapes leave no seam; yet no sample needs a colour of its own, only how much of what is behind it shows.
//
// That transmittance is a product of three parts, so that each kind of draw touches only the cheapest.

// What shows through less than this cannot change an 8-bit value, even in the darks of linear light.
const float NEGLIGIBLE = 0.0001;
const uint WORD_PIXELS = PIXELS / WORDS;

// The sum of what is in front, premultiplied and averaged over the samples.
vec4 colors[PIXELS];
// The samples that no opaque edge has covered.
uint open[WORDS];
// What the draws that fill the whole tile leave of each pixel.
float pixel_transmittance[PIXELS];
// What translucent edges leave of each sample, and a bit for each word whose samples any has reached.
float sample_transmittance[LANE_BITS];
uint tinted_words;

void begin_blending() {
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = vec4(0.0);
        pixel_transmittance[pixel] = 1.0;
        [[unroll]] for (uint bit = 0; bit < PIXEL_BITS; bit++) {
            sample_transmittance[pixel * PIXEL_BITS + bit] = 1.0;
        }
    }
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        open[word] = WORD_MASK;
    }
    tinted_words = 0;
}

// Whether anything behind can still show in this lane's pixels.
bool is_open() {
    float least_alpha = 1.0;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        least_alpha = lesser(least_alpha, colors[pixel].a);
    }
    return least_alpha < 1.0 - NEGLIGIBLE;
}

// Blends a draw that covers every sample.
void blend_solid(vec4 paint[PIXELS]) {
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] += paint[pixel] * (1.0 - colors[pixel].a);
        pixel_transmittance[pixel] *= 1.0 - paint[pixel].a;
    }
}

// Blends a draw into the samples of one word that are in `mask`.
void blend_word(uint word, uint mask, bool is_opaque, vec4 paint[PIXELS]) {
    mask &= open[word];
    open[word] &= is_opaque ? ~mask : ~0u;
    tinted_words |= is_opaque ? 0 : 1u << word;
    float seen[WORD_PIXELS];
    [[unroll]] for (uint i = 0; i < WORD_PIXELS; i++) {
        seen[i] = float(bitCount(mask >> i * PIXEL_BITS & PIXEL_MASK));
    }
    if ((tinted_words & 1u << word) != 0) {
        [[unroll]] for (uint i = 0; i < WORD_PIXELS; i++) {
            uint pixel = word * WORD_PIXELS + i;
            seen[i] = 0.0;
            [[unroll]] for (uint bit = 0; bit < PIXEL_BITS; bit++) {
                float through = mix(sample_transmittance[pixel * PIXEL_BITS + bit], 0.0, (mask & 1u << (i * PIXEL_BITS + bit)) == 0);
                seen[i] += through;
                sample_transmittance[pixel * PIXEL_BITS + bit] -= through * paint[pixel].a;
            }
        }
    }
    [[unroll]] for (uint i = 0; i < WORD_PIXELS; i++) {
        uint pixel = word * WORD_PIXELS + i;
        colors[pixel] += paint[pixel] * (seen[i] * pixel_transmittance[pixel] / float(PIXEL_BITS));
    }
}
