// What a tile with a long list carries from one round to the next. `resume_bytes` in engine/src/patch/stages/fine.rs
// has its size.

layout(binding = BIND_RESUME, std430) buffer Resume { uint resume[]; };

const uint STATE_WORDS = LANE_BITS + 5 * PIXELS + 2 * WORDS + 2;

// The place of the next word. Those of the lanes are interleaved.
uint resume_place;

void exchange(inout uint value, bool is_saving) {
    if (is_saving) {
        resume[resume_place] = value;
    } else {
        value = resume[resume_place];
    }
    resume_place += WAVE_SIZE;
}

void exchange(inout float value, bool is_saving) {
    uint bits = floatBitsToUint(value);
    exchange(bits, is_saving);
    value = uintBitsToFloat(bits);
}

// Saves or restores the state of the blending, and the mask of the draw that the round ended in.
void exchange_state(bool is_saving) {
    resume_place = (gl_WorkGroupID.x * (TILE_SIZE / COLUMNS) + gl_WorkGroupID.y) * STATE_WORDS * WAVE_SIZE + seat;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        [[unroll]] for (uint bit = 0; bit < PIXEL_BITS; bit++) {
            float transmittance = sample_transmittance(pixel * PIXEL_BITS + bit);
            exchange(transmittance, is_saving);
            set_sample_transmittance(pixel * PIXEL_BITS + bit, transmittance);
        }
        [[unroll]] for (uint channel = 0; channel < 4; channel++) {
            exchange(colors[pixel][channel], is_saving);
        }
        exchange(pixel_transmittance[pixel], is_saving);
    }
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        exchange(open[word], is_saving);
        exchange(covered[word], is_saving);
    }
    exchange(tinted_words, is_saving);
    exchange(covered_words, is_saving);
}
