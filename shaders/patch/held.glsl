// A batch of a tile's list, held in the lanes' registers.
//
// Each entry has two holders, one for each side. The wave takes the entries one by one, and all lanes get each value
// from its holder by a shuffle. So no record is loaded twice in a tile, and the kind of an entry decides a branch that
// the whole wave takes or skips.

// A holder is one lane, or in a wide wave four. Those load the same records, and then each keeps a quarter of the
// result, which leaves their registers to the shading.
const uint HOLDER_LANES = WAVE_SIZE < 32 ? 1 : 4;

// A holder's `plan` says what there is to do for its entry. Its lowest bits are the sides that must be tested.
const uint TESTS_LEFT = 1;
const uint TESTS_RIGHT = 2;
const uint CURVED_LEFT = 4;
const uint CURVED_RIGHT = 8;
// No more entries of this draw follow.
const uint ENDS_DRAW = 16;
// Each pixel is tested only at its centre.
const uint IS_CRISP = 32;
// The first quad that the patch reaches, and the one after the last.
const uint FIRST_QUAD_SHIFT = 8;
const uint END_QUAD_SHIFT = 16;

// Lengths are in pixels from the tile's corner if the draw is aligned, and in anchored shape space if it is general.
struct Held {
    uint draw_word;
    uint plan;
    // The left holder has the first half of the draw's paint record, and the right one the second.
    uvec2 paint_words;
    // For a clipped draw, the address of the tile's mask.
    uint mask_address;
    // For a general draw, the address of its matrices.
    uint matrices;
    // The left holder has the box's left and top, and the right one its right and bottom.
    vec2 box_corner;
    // The side's least and greatest x, and dx/dy along it or its chord.
    vec2 range;
    float slope;
    // Its form is positive on its right. Of a line, only `top` is set.
    Curve curve;
};

// Where each field of `Held` is among a holder's words.
const uint HELD_DRAW_WORD = 0;
const uint HELD_PLAN = 1;
const uint HELD_PAINT_WORDS = 2;
const uint HELD_MASK_ADDRESS = 4;
const uint HELD_MATRICES = 5;
const uint HELD_BOX_CORNER = 6;
const uint HELD_RANGE = 8;
const uint HELD_SLOPE = 10;
const uint HELD_TOP = 11;
const uint HELD_V_ROW = 13;
const uint HELD_INVERSE_HEIGHT = 15;
const uint HELD_CORNER_DEPTH = 16;
const uint HELD_K_ENDS = 17;
const uint HELD_K_CORNER = 20;
const uint HELD_WORDS = 24;

// This lane's share of its holder's words.
uint batch[HELD_WORDS / HOLDER_LANES];

uint own_holder() {
    return lane / HOLDER_LANES;
}

void hold(Held held) {
    Curve curve = held.curve;
    uvec4 fours[HELD_WORDS / 4] = {
        uvec4(held.draw_word, held.plan, held.paint_words),
        uvec4(held.mask_address, held.matrices, floatBitsToUint(held.box_corner)),
        floatBitsToUint(vec4(held.range, held.slope, curve.top.x)),
        floatBitsToUint(vec4(curve.top.y, curve.v_row, curve.inverse_height)),
        floatBitsToUint(vec4(curve.corner_depth, curve.k_ends)),
        floatBitsToUint(vec4(curve.k_corner, 0.0)),
    };
    [[unroll]] for (uint index = 0; index < HELD_WORDS / HOLDER_LANES; index++) {
        uvec4 four = fours[index * HOLDER_LANES / 4];
        uvec2 two = lane % 4 < 2 ? four.xy : four.zw;
        batch[index] = HOLDER_LANES == 1 ? four[index % 4] : lane % 2 == 0 ? two.x : two.y;
    }
}

// These give every lane one, two or three of a holder's words.
uint share_word(uint holder, uint word) {
    return wave_shuffle(batch[word / HOLDER_LANES], holder * HOLDER_LANES + word % HOLDER_LANES);
}

uvec2 share_words(uint holder, uint first) {
    uvec2 words = first + uvec2(0, 1);
    uvec2 own = uvec2(batch[words.x / HOLDER_LANES], batch[words.y / HOLDER_LANES]);
    return wave_shuffle(own, holder * HOLDER_LANES + words % HOLDER_LANES);
}

vec2 share_vec2(uint holder, uint first) {
    return uintBitsToFloat(share_words(holder, first));
}

vec3 share_vec3(uint holder, uint first) {
    uvec3 words = first + uvec3(0, 1, 2);
    uvec3 own = uvec3(batch[words.x / HOLDER_LANES], batch[words.y / HOLDER_LANES], batch[words.z / HOLDER_LANES]);
    return uintBitsToFloat(wave_shuffle(own, holder * HOLDER_LANES + words % HOLDER_LANES));
}

// A straight side, or a curve's chord.
struct Line {
    float slope;
    vec2 top;
};

Line share_line(uint holder) {
    vec3 numbers = share_vec3(holder, HELD_SLOPE);
    return Line(numbers.x, numbers.yz);
}

Curve share_curve(uint holder) {
    Curve curve;
    curve.top = share_vec2(holder, HELD_TOP);
    curve.v_row = share_vec2(holder, HELD_V_ROW);
    vec2 triangle = share_vec2(holder, HELD_INVERSE_HEIGHT);
    curve.inverse_height = triangle.x;
    curve.corner_depth = triangle.y;
    curve.k_ends = share_vec3(holder, HELD_K_ENDS);
    curve.k_corner = share_vec3(holder, HELD_K_CORNER);
    curve.chord_on_right = curve.v_row.x < 0.0;
    return curve;
}

// `left` is an entry's first holder.
Paint share_paint(uint left) {
    return decode_paint(uvec4(share_words(left, HELD_PAINT_WORDS), share_words(left + 1, HELD_PAINT_WORDS)));
}
