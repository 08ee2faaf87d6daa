// The samples of a tile that a clip lets through. A lane's words of the mask are the first pixels of its strip, in a
// tile of the atlas.

layout(binding = BIND_CLIPS, std430) buffer Clips { uint clips[]; };

// What a clip does to the tile with this number: CLIP_OUTSIDE, CLIP_INSIDE, or the address of a mask.
uint load_clip(uint number) {
    return number == NO_CLIP ? CLIP_INSIDE : clips[number];
}

uint load_mask_word(uint address, uint word) {
    return packUnorm4x8(imageLoad(atlas, strip_texel(atlas_corner(address), word)));
}

// Off screen, `layer` is the atlas.
void store_mask_word(uint address, uint word, uint bits) {
    imageStore(layer, strip_texel(atlas_corner(address), word), unpackUnorm4x8(bits));
}
