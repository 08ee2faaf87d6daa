// What all code that reads draws and paints needs. The including shader defines `load_scene`.

#include "../geometry/arithmetic.glsl"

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

// The second texel of a draw. `PaintRecord` in engine/src/encode/paints.rs is the same.
struct Paint {
    // Premultiplied, with 16 bits to a channel.
    uvec2 color;
    // The address of a gradient or a pattern, or 0.
    uint source;
    // In the patch method, the address of the draw's context, or 0.
    uint context;
};

Paint decode_paint(uvec4 words) {
    return Paint(words.xy, words.z, words.w);
}

Paint load_paint(uint draw_word) {
    return decode_paint(load_scene(draw_address(draw_word) + 1));
}
