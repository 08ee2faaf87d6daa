// The samples of a strip that a clip lets through. A mask's words are the first pixels of the strip's place in a tile
// of the atlas, so whatever writes one and whatever reads it must have strips of the same length.

ivec2 strip_in_tile(uint strip) {
    return ivec2(uvec2(strip, strip >> 16) % TILE_SIZE);
}

uvec4 load_mask(uint address, uint strip) {
    ivec2 position = atlas_corner(address) + strip_in_tile(strip);
    uvec4 mask = uvec4(0);
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        mask[word] = packUnorm4x8(imageLoad(atlas, position + ivec2(word, 0)));
    }
    return mask;
}

void store_mask(uint address, uint strip, uvec4 mask) {
    ivec2 position = atlas_corner(address) + strip_in_tile(strip);
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        imageStore(atlas, position + ivec2(word, 0), unpackUnorm4x8(mask[word]));
    }
}

uvec4 clip_samples(uvec4 mask, uint draw_word, uint strip) {
    if ((draw_word & DRAW_CLIPPED) == 0) {
        return mask;
    }
    return mask & load_mask(clip_at(load_context(draw_word).clip_grid, uvec2(strip & 0xFFFF, strip >> 16) / TILE_SIZE), strip);
}
