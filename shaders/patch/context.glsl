// Where a draw goes, and what clips it. engine/src/patch/stages/records.rs has `Grid` and `ContextRecord` too.

layout(binding = BIND_CLIPS, std430) buffer Clips { uint clips[]; };

// Numbers the tiles of a rectangle: the tile (x, y) has the number `bias + x + y * columns`.
struct Grid {
    uint bias;
    uint columns;
};

const Grid NO_GRID = Grid(0, 0);

uint place_in(Grid grid, uvec2 tile) {
    return tile.x + tile.y * grid.columns + grid.bias;
}

// Draws that have the same surface, scissor and clip share one of these.
struct ContextRecord {
    ivec2 first_tile;
    ivec2 last_tile;
    // These give a tile's address in the surface that is drawn into, and its address among the clips. Either may be NO_GRID.
    Grid surface_grid;
    Grid clip_grid;
};

// In place of the address of a record: the draw is plain.
const uint NO_CONTEXT = 0;

ContextRecord load_context_record(uint address) {
    ivec4 tiles = ivec4(load_scene(address));
    uvec4 grids = load_scene(address + 1);
    return ContextRecord(tiles.xy, tiles.zw, Grid(grids.x, grids.y), Grid(grids.z, grids.w));
}

// A draw's context, as this pass sees it.
struct Context {
    // A plain draw goes anywhere in the layer, unclipped.
    bool is_plain;
    // The first and last tile that the draw may touch.
    ivec4 scissor;
    // These give a tile's index in the pass, and its address among the clips.
    Grid pass_grid;
    Grid clip_grid;
};

Context load_context(uint draw_word) {
    uint address = LAYERED ? load_paint(draw_word).context : NO_CONTEXT;
    Grid grid = Grid(-(pass.first_tile.x + pass.first_tile.y * pass.tile_count.x), pass.tile_count.x);
    if (address == NO_CONTEXT) {
        return Context(true, ivec4(0, 0, 0xFFFF, 0xFFFF), grid, NO_GRID);
    }
    ContextRecord record = load_context_record(address);
    if (is_off_screen()) {
        grid = Grid(record.surface_grid.bias - pass.first_address, record.surface_grid.columns);
    }
    return Context(false, ivec4(record.first_tile, record.last_tile), grid, record.clip_grid);
}

uint tile_index(Context context, uvec2 tile) {
    return place_in(context.pass_grid, tile);
}

// CLIP_OUTSIDE, CLIP_INSIDE, or the address of a mask. The tile must be within the clip's region.
uint clip_at(Grid clip_grid, uvec2 tile) {
    if (!LAYERED || clip_grid.columns == 0) {
        return CLIP_INSIDE;
    }
    return clips[place_in(clip_grid, tile)];
}

// Returns whether the clip leaves anything of the tile, and flags `draw_word` if it does not leave all.
bool apply_clip(Context context, uvec2 tile, inout uint draw_word) {
    uint clip = clip_at(context.clip_grid, tile);
    draw_word |= clip == CLIP_INSIDE ? 0 : DRAW_CLIPPED;
    return clip != CLIP_OUTSIDE;
}
