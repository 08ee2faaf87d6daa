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
// What the draws that fill the whole tile leave of each pixel. Within a clip, see `begin_within`.
float pixel_transmittance[PIXELS];
// What translucent edges leave of each sample, and a bit for each word whose samples any has reached.
//
// A wide wave keeps these in shared memory, each lane to itself. Most tiles never touch them, and in registers they would
// halve the number of waves that a GPU can run.
const bool IS_IN_REGISTERS = IS_NARROW;
float own_transmittance[IS_IN_REGISTERS ? LANE_BITS : 1];
shared float shared_transmittance[IS_IN_REGISTERS ? 1 : LANE_BITS * WAVE_SIZE];
uint tinted_words;
// In `tinted_words`: a draw has hidden samples that it did not fill, so alpha no longer says how much is hidden.
const uint HAS_HOLES = 1u << 31;

float sample_transmittance(uint bit) {
    return IS_IN_REGISTERS ? own_transmittance[IS_IN_REGISTERS ? bit : 0] : shared_transmittance[IS_IN_REGISTERS ? 0 : bit * WAVE_SIZE + seat];
}

void set_sample_transmittance(uint bit, float value) {
    if (IS_IN_REGISTERS) {
        own_transmittance[IS_IN_REGISTERS ? bit : 0] = value;
    } else {
        shared_transmittance[IS_IN_REGISTERS ? 0 : bit * WAVE_SIZE + seat] = value;
    }
}

void clear_samples(uint word) {
    [[unroll]] for (uint bit = 0; bit < WORD_PIXELS * PIXEL_BITS; bit++) {
        set_sample_transmittance(32 * word + bit, 1.0);
    }
}

void begin_blending() {
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = vec4(0.0);
        pixel_transmittance[pixel] = 1.0;
    }
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        open[word] = WORD_MASK;
        if (IS_IN_REGISTERS) {
            clear_samples(word);
        }
    }
    tinted_words = 0;
}

// Whether anything behind can still show in this lane's pixels.
bool is_open() {
    float least_alpha = 1.0;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        least_alpha = lesser(least_alpha, colors[pixel].a);
    }
    uint any_open = LAYERED ? 0 : 1;
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        any_open |= open[word];
    }
    return all(bvec2(least_alpha < 1.0 - NEGLIGIBLE, any_open != 0));
}

// How many of a pixel's samples are in `mask`, which is the word that has that pixel.
float samples_of(uint mask, uint pixel) {
    return float(bitCount(mask >> pixel % WORD_PIXELS * PIXEL_BITS & PIXEL_MASK));
}

// A surface within a clip holds the average of just the samples that the clip leaves. When it is shown within the same
// clip, it then hides all that it should, and nothing behind it makes a halo along the edge.
//
// The other samples start closed, and those that are left weigh that much more. A pixel with none is never shown, and
// starts opaque so that it keeps no list going.
void begin_within(uint mask_address) {
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        open[word] &= load_mask_word(mask_address, word);
    }
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        float samples = samples_of(open[pixel / WORD_PIXELS], pixel);
        pixel_transmittance[pixel] = float(PIXEL_BITS) / greater(samples, 1.0);
        colors[pixel].a = float(samples == 0.0);
    }
}

// Blends a draw that covers every sample, behind what has no holes.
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
    if (!IS_IN_REGISTERS && !is_opaque && (tinted_words & 1u << word) == 0) {
        clear_samples(word);
    }
    tinted_words |= is_opaque ? 0 : 1u << word;
    float seen[WORD_PIXELS];
    [[unroll]] for (uint i = 0; i < WORD_PIXELS; i++) {
        seen[i] = samples_of(mask, i);
    }
    if ((tinted_words & 1u << word) != 0) {
        [[unroll]] for (uint i = 0; i < WORD_PIXELS; i++) {
            uint pixel = word * WORD_PIXELS + i;
            seen[i] = 0.0;
            [[unroll]] for (uint bit = 0; bit < PIXEL_BITS; bit++) {
                float before = sample_transmittance(pixel * PIXEL_BITS + bit);
                float through = mix(before, 0.0, (mask & 1u << (i * PIXEL_BITS + bit)) == 0);
                seen[i] += through;
                set_sample_transmittance(pixel * PIXEL_BITS + bit, before - through * paint[pixel].a);
            }
        }
    }
    [[unroll]] for (uint i = 0; i < WORD_PIXELS; i++) {
        uint pixel = word * WORD_PIXELS + i;
        colors[pixel] += paint[pixel] * (seen[i] * pixel_transmittance[pixel] / float(PIXEL_BITS));
    }
}
