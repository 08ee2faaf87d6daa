// Sample patterns, and the masks of a strip: the PIXELS pixels in a row that one invocation shades.
//
// The patterns are n-rooks, so sample s of every pixel in a strip lies on one line, "sample row" s. Bit s * PIXELS + p
// of a mask is sample s of pixel p; a side that crosses a sample row once then sets a run of bits.

layout(constant_id = SPEC_SAMPLES) const uint SAMPLES = 16;
// 1, 2, 4 or 8, with at most 128 samples in a strip.
layout(constant_id = SPEC_PIXELS) const uint PIXELS = 1;

// On a GPU, values that are kept cost occupancy, and loading them again is cheap. On a CPU it is the other way round.
layout(constant_id = SPEC_FEW_REGISTERS) const bool FEW_REGISTERS = false;

const uint STRIP_BITS = SAMPLES * PIXELS;
const uint WORDS = (STRIP_BITS + 31) / 32;
// The bits of one sample row, and those of the first pixel in a word.
const uint ROW_BITS = (1u << PIXELS) - 1;
const uint PIXEL_BITS = 0xFFFFFFFFu / ROW_BITS;

// A strip is named by its first pixel: x in the low half of a word, and y in the high half.
vec2 strip_corner(uint strip) {
    return vec2(ivec2(strip & 0xFFFF, strip >> 16));
}

// The bits from `count` up, of each word of a mask.
uvec4 bits_from(uint count) {
    ivec4 shifts = int(count) - ivec4(0, 32, 64, 96);
    return mix(uvec4(~0u) << max(shifts, 0) % 32, uvec4(0), greaterThanEqual(shifts, ivec4(32)));
}

uvec4 full_mask() {
    return ~bits_from(STRIP_BITS);
}

// `bits` moved up by `offset`. They must not straddle two words.
uvec4 bits_at(uint bits, uint offset) {
    // Not `offset / 32 % WORDS`: SwiftShader miscompiles a remainder by a constant 1 here.
    if (WORDS == 1) {
        return uvec4(bits << offset, 0, 0, 0);
    }
    return mix(uvec4(0), uvec4(bits << (offset % 32)), equal(uvec4(offset / 32), uvec4(0, 1, 2, 3)));
}

// The column of each sample row, four bits each. These are Vulkan's standard locations, centred in their columns.
uint packed_columns(uint row) {
    uint columns = SAMPLES == 16 ? (row < 8 ? 0xC37FB481u : 0xE6A2D590u) : SAMPLES == 8 ? 0x51360427u : 0x2031u;
    return SAMPLES == 1 ? 0 : columns >> (row % 8 * 4);
}

// The x of the samples of four rows. `first` is a multiple of four. The 32 samples form a lattice.
vec4 sample_columns(uint first) {
    uvec4 columns = SAMPLES == 32 ? first * 7 + uvec4(3, 10, 17, 24) : uvec4(packed_columns(first)) >> uvec4(0, 4, 8, 12);
    return (vec4(ivec4(columns % SAMPLES)) + 0.5) / float(SAMPLES);
}

vec2 sample_position(uint row) {
    uint column = SAMPLES == 32 ? row * 7 + 3 : packed_columns(row);
    return (vec2(int(column % SAMPLES), int(row)) + 0.5) / float(SAMPLES);
}

// How many samples of each pixel are in a mask.
void count_samples(uvec4 mask, out float counts[PIXELS]) {
    // CPU drivers have no quick bitCount. With a row in each byte, sums of nibbles count two pixels at once.
    const bool BY_NIBBLES = PIXELS == 8;
    [[unroll]] for (uint pixel = 0; pixel < (BY_NIBBLES ? 4 : PIXELS); pixel++) {
        uint sum = 0;
        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            sum += BY_NIBBLES ? mask[word] >> pixel & 0x11111111u : bitCount(mask[word] & (PIXEL_BITS << pixel));
        }
        if (BY_NIBBLES) {
            sum += sum >> 16;
            counts[(pixel + 4) % PIXELS] = float(int((sum >> 4 & 15) + (sum >> 12 & 15)));
            sum = (sum & 15) + (sum >> 8 & 15);
        }
        counts[pixel] = float(int(sum));
    }
}
