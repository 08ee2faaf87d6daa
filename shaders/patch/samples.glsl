// How a wave shares out the samples of a tile.
//
// The sample patterns are n-rooks, so sample s of all the pixels in a row lies on one line, a "sample row". A side
// crosses that once, and so decides 8 samples with one crossing. The lanes see the tile in two ways:
//
//   By rows, to find coverage: a lane has some sample rows, and a bit for each column in each.
//   By pixels, to blend: a lane has a strip of pixels down one column, and a bit for each sample of each.
//
// The 8 lanes that have the pixels of a row also have its sample rows, so three shuffles turn one view into the other.
// A wave of 64 has one pixel a lane, one of 32 has two, and one of 8 has eight. A narrower one takes only some columns.

layout(constant_id = SPEC_SAMPLES) const uint SAMPLES = 16;

const uint COLUMNS = WAVE_SIZE < TILE_SIZE ? WAVE_SIZE : TILE_SIZE;
// The pixels of a lane are this many rows apart.
const uint PIXEL_PITCH = WAVE_SIZE / COLUMNS;
const uint PIXELS = TILE_SIZE / PIXEL_PITCH;
// With fewer samples than columns, a pixel has each sample several times.
const uint PIXEL_BITS = SAMPLES < COLUMNS ? COLUMNS : SAMPLES;
const uint PIXEL_MASK = 0xFFFFFFFFu >> (32 - PIXEL_BITS);
// The size of a lane's mask, in either view.
const uint LANE_BITS = PIXELS * PIXEL_BITS;
const uint WORDS = (LANE_BITS + 31) / 32;
const uint WORD_MASK = LANE_BITS < 32 ? (1u << LANE_BITS % 32) - 1 : 0xFFFFFFFFu;

// A lane's sample rows go down the tile, and are taken four at a time, as a "quad". The quads of one number, over all
// the lanes, make up a band of the tile.
const uint ROWS_PER_PIXEL = PIXEL_BITS / COLUMNS;
const uint LANE_ROWS = PIXELS * ROWS_PER_PIXEL;
const uint QUADS = (LANE_ROWS + 3) / 4;
const uint QUAD_BITS = 4 * COLUMNS;
const uint QUAD_MASK = 0xFFFFFFFFu >> (32 - QUAD_BITS);

// A specialisation constant cannot be made a float in a constant expression.
#define PIXEL_STEP vec2(0.0, float(PIXEL_PITCH))

// Where four sample rows have their first sample, in pixels from the corner of the wave's part of the tile.
struct Quad {
    vec4 x;
    vec4 y;
};

float band_height() {
    return float(TILE_SIZE) / float(QUADS);
}

// This lane's first pixel, from the same corner.
uvec2 lane_pixel() {
    return uvec2(seat & (COLUMNS - 1), seat / COLUMNS);
}

// Where one of this lane's pixels is, in an image that has the tile at `corner`.
ivec2 strip_texel(ivec2 corner, uint pixel) {
    return corner + ivec2(lane_pixel() + uvec2(gl_WorkGroupID.y * COLUMNS, pixel * PIXEL_PITCH));
}

// The column of each sample row in a pixel. Up to 16 samples these are Vulkan's standard locations, centred in their
// columns, with four bits to each. The 32 samples form a lattice.
uvec4 sample_columns(uvec4 rows) {
    if (SAMPLES == 32) {
        return (rows * 7 + 3) % 32;
    }
    uint first_eight = SAMPLES == 16 ? 0xC37FB481u : SAMPLES == 8 ? 0x51360427u : SAMPLES == 4 ? 0x2031u : 0u;
    return mix(uvec4(0xE6A2D590u), uvec4(first_eight), lessThan(rows, uvec4(8))) >> (rows % 8 * 4) & 15;
}

// A draw with crisp edges is moved so that this sample tests each pixel's centre, and then decides for all the others.
const uint CRISP_SAMPLE = SAMPLES / 2;

vec2 centre_from_crisp_sample() {
    return 0.5 - (vec2(ivec2(sample_columns(uvec4(CRISP_SAMPLE)).x, CRISP_SAMPLE)) + 0.5) / float(SAMPLES);
}

// `word` is of the view by pixels.
uint spread_crisp_sample(uint word) {
    return (word >> CRISP_SAMPLE & WORD_MASK / PIXEL_MASK) * PIXEL_MASK;
}

// A lane with only one or two rows has them over again.
Quad find_quad(uint number) {
    uvec4 rows = (4 * number + uvec4(0, 1, 2, 3)) & (LANE_ROWS - 1);
    uvec4 samples = ((rows & (ROWS_PER_PIXEL - 1)) * COLUMNS + lane_pixel().x) & (SAMPLES - 1);
    vec4 pixel_rows = vec4(ivec4(rows / ROWS_PER_PIXEL * PIXEL_PITCH + lane_pixel().y));
    return Quad((vec4(ivec4(sample_columns(samples))) + 0.5) / float(SAMPLES), pixel_rows + (vec4(ivec4(samples)) + 0.5) / float(SAMPLES));
}

// The same as `find_quad`, given the result of that for 0.
Quad later_quad(Quad first, uint number) {
    return ROWS_PER_PIXEL > 4 ? find_quad(number) : Quad(first.x, first.y + float(int(number)) * band_height());
}

// A lane that has its rows over again need work out only the first. This tells the compiler so.
vec4 own_rows(vec4 rows) {
    return LANE_ROWS == 1 ? rows.xxxx : LANE_ROWS == 2 ? rows.xyxy : rows;
}

// How many samples of each row are left of `x`, which is within the tile. A sample at `x` is not.
vec4 samples_left_of(vec4 x, Quad quad) {
    return ceil(x - quad.x);
}

// A quad's mask from the bits of its rows.
uint join_rows(uvec4 rows) {
    return rows.x | rows.y << COLUMNS | rows.z << 2 * COLUMNS | rows.w << 3 * COLUMNS;
}

// The mask of the first `counts` samples of each row.
uint first_samples(vec4 counts) {
    const uvec4 FIRST_BITS = uvec4(1, 1u << COLUMNS, 1u << 2 * COLUMNS, 1u << 3 * COLUMNS);
    uvec4 ends = FIRST_BITS << whole(own_rows(counts));
    return ends.x + ends.y + ends.z + ends.w - join_rows(uvec4(1));
}

// Turns a word of the view by rows into the same word of the view by pixels.
uint transpose_word(uint word) {
    [[unroll]] for (uint level = 0; level < 3; level++) {
        uint distance = 1u << level;
        if (distance < COLUMNS) {
            // Each lane keeps half of its bits, and takes the other half from the lane at this distance.
            uint low_bits = level == 0 ? 0x55555555u : level == 1 ? 0x33333333u : 0x0F0F0F0Fu;
            uint theirs = wave_shuffle(word, lane ^ distance);
            bool is_upper = (lane & distance) != 0;
            uint kept = is_upper ? ~low_bits : low_bits;
            word = word & kept | (is_upper ? theirs >> distance : theirs << distance) & ~kept;
        }
    }
    return word;
}
