// Where a draw goes, and what clips it. engine/src/patch/stages/records.rs has `Grid` and `ContextRecord` too.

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
    // These give a tile's number in the surface that is drawn into, and in the clip. Either may be NO_GRID.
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
    // This gives a tile's index in the pass.
    Grid pass_grid;
    // No sample is beyond this size.
    uvec2 target_px;
};

Context load_context(uint draw_word) {
    Context context = Context(
        true,
        ivec4(pass.first_tile, pass.first_tile + pass.tile_count - 1),
        Grid(-(pass.first_tile.x + pass.first_tile.y * pass.tile_count.x), pass.tile_count.x),
        pass.target_px);
    uint address = LAYERED ? load_paint(draw_word).context : NO_CONTEXT;
    if (address != NO_CONTEXT) {
        ContextRecord record = load_context_record(address);
        if (record.surface_grid.columns != 0) {
            uvec2 band = unpack_position(pass.band);
            Grid grid = Grid(record.surface_grid.bias + pass.index_bias, record.surface_grid.columns);
            context = Context(false, ivec4(0, band.x, SPACE_SIZE, band.y), grid, uvec2(SPACE_SIZE));
        }
        context.is_plain = false;
        context.scissor = ivec4(max(context.scissor.xy, record.first_tile), min(context.scissor.zw, record.last_tile));
    }
    return context;
}

uint tile_index(Context context, uvec2 tile) {
    return place_in(context.pass_grid, tile);
}
