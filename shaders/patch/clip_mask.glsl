// The samples of a tile that a clip lets through. A lane's words of the mask are the first pixels of its strip, in a
// tile of the atlas.

ivec2 mask_texel(ivec2 corner, uint word) {
    return corner + ivec2(lane_pixel() + uvec2(gl_WorkGroupID.y * COLUMNS, word * PIXEL_PITCH));
}

uint load_mask_word(uint address, uint word) {
    return packUnorm4x8(imageLoad(atlas, mask_texel(atlas_corner(address), word)));
}

// Off screen, `layer` is the atlas.
void store_mask_word(uint address, uint word, uint bits) {
    imageStore(layer, mask_texel(atlas_corner(address), word), unpackUnorm4x8(bits));
}
