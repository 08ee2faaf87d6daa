// Where a draw goes, and what clips it. engine/src/patch/plan/draws.rs writes these records.

layout(binding = BIND_CLIPS, std430) buffer Clips { uint clips[]; };

struct Context {
    // A plain draw goes anywhere in the layer, unclipped.
    bool is_plain;
    // The first and last tile that the draw may touch.
    ivec4 scissor;
    // These two take a tile (x, y) to `x + y * grid.y + grid.x`: its index in the pass, and its address among the clips.
    uvec2 pass_grid;
    uvec2 clip_grid;
};

Context load_context(uint draw_word) {
    uint address = LAYERED ? load_scene(draw_address(draw_word) + 1).w : 0;
    uvec2 layer_grid = uvec2(-(pass.first_tile.x + pass.first_tile.y * pass.tile_count.x), pass.tile_count.x);
    if (address == 0) {
        return Context(true, ivec4(0, 0, 0xFFFF, 0xFFFF), layer_grid, uvec2(0));
    }
    uvec4 grids = load_scene(address + 1);
    return Context(false, ivec4(load_scene(address)), is_off_screen() ? grids.xy - uvec2(pass.first_address, 0) : layer_grid, grids.zw);
}

uint tile_index(Context context, uvec2 tile) {
    return tile.x + tile.y * context.pass_grid.y + context.pass_grid.x;
}

// CLIP_OUTSIDE, CLIP_INSIDE, or the address of a mask. The tile must be within the clip's region.
uint clip_at(uvec2 clip_grid, uvec2 tile) {
    if (!LAYERED || clip_grid.y == 0) {
        return CLIP_INSIDE;
    }
    return clips[tile.x + tile.y * clip_grid.y + clip_grid.x];
}

// Returns whether the clip leaves anything of the tile, and flags `draw_word` if it does not leave all.
bool apply_clip(Context context, uvec2 tile, inout uint draw_word) {
    uint clip = clip_at(context.clip_grid, tile);
    draw_word |= clip == CLIP_INSIDE ? 0 : DRAW_CLIPPED;
    return clip != CLIP_OUTSIDE;
}
