// What all code that reads draws and paints needs. The including shader defines `load_scene`.

const float FAR = 1e30;

uint draw_address(uint draw_word) {
    return (draw_word & DRAW_INDEX_MASK) * DRAW_TEXELS;
}

vec4 scene_floats(uint address) {
    return uintBitsToFloat(load_scene(address));
}

// A column and a row in one word.
uint pack_position(uvec2 position) {
    return position.x | position.y << 16;
}

uvec2 unpack_position(uint word) {
    return uvec2(word & 0xFFFF, word >> 16);
}

// min and max for numbers that are not NaN. On a CPU driver the built-in ones take three instructions, and these one.
float lesser(float a, float b) {
    return mix(b, a, a < b);
}

float greater(float a, float b) {
    return mix(b, a, a > b);
}
