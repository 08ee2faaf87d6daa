// A patch instance: one patch of one draw, and the tiles of this pass that its bounds touch.

#include "context.glsl"
#include "patch.glsl"
#include "placement.glsl"

const uint SIZE_NONE = 0;
// Listed in each tile of its bounds.
const uint SIZE_SMALL = 1;
// Its bounds are one window: a grid of at most 8 x 8 tiles, which a subgroup tests.
const uint SIZE_WINDOW = 2;
// Tested block by block first.
const uint SIZE_HUGE = 3;

// In an item, in place of a block: the window is the patch's bounds.
const uint WHOLE_PATCH = 0xFFFFFFFF;

struct Instance {
    uint patch_address;
    uint draw_word;
    Placement placement;
    Context context;
    // The first and last pixel.
    uvec4 pixels;
    // The first and last tile within the pass.
    uvec4 tiles;
    uint size;
};

Instance place_instance(uint patch_address, uint draw_word) {
    Placement placement = load_placement(draw_word);
    ivec4 pixels = pixel_bounds(placement, load_box(patch_address, placement.anchor));
    ivec4 tiles = pixels >> TILE_SHIFT;
    // The size is judged before clipping to the pass, so that a tile's list is the same in any pass that has the tile.
    uint span = max(tiles.z - tiles.x, tiles.w - tiles.y) + 1;
    tiles = ivec4(max(tiles.xy, ivec2(pass.first_tile)), min(tiles.zw, ivec2(pass.first_tile + pass.tile_count) - 1));
    Context context = load_context(draw_word);
    if (LAYERED) {
        tiles = ivec4(max(tiles.xy, context.scissor.xy), min(tiles.zw, context.scissor.zw));
        // A draw that is known to be solid may have to become an occluder, which a small one never does.
        span = (draw_word & DRAW_SOLID) != 0 ? max(span, SMALL_TILES + 1) : span;
    }
    bool is_empty = any(greaterThan(ivec4(pixels.xy, tiles.xy), ivec4(pixels.zw, tiles.zw)));
    uint size = span <= SMALL_TILES ? SIZE_SMALL : span <= BLOCK_TILES ? SIZE_WINDOW : SIZE_HUGE;
    return Instance(patch_address, draw_word, placement, context, uvec4(pixels), uvec4(tiles), is_empty ? SIZE_NONE : size);
}

// Instances come in runs of consecutive patches of one draw. A texel of the run table has the address of the run of
// the instance before its first, and a bit for each of its instances that starts another run.
Instance find_instance(uint index) {
    uint present = min(index, pass.instance_count - 1);
    uvec2 table = load_scene(pass.run_table + present / RUN_TABLE_SPAN).xy;
    uvec2 run = load_scene(table.x + bitCount(table.y << (31 - present % RUN_TABLE_SPAN))).xy;
    Instance instance = place_instance(run.x + present * PATCH_TEXELS, run.y);
    instance.size = index == present ? instance.size : SIZE_NONE;
    return instance;
}

uvec2 grid_size(uvec4 cells) {
    return cells.zw - cells.xy + 1;
}

uint small_entry_count(Instance instance) {
    uvec2 size = grid_size(instance.tiles);
    return instance.size == SIZE_SMALL ? size.x * size.y : 0;
}

// The key of an instance's entry in a tile. `has_curve` is whether a curved side may cross the tile.
uint entry_key(Instance instance, uint draw_word, uvec2 tile, bool has_curve) {
    uvec4 within = uvec4(clamp(ivec4(instance.pixels - tile.xyxy * TILE_SIZE), 0, int(TILE_SIZE - 1)));
    uint rows = (2u << within.w) - (1u << within.y);
    uint columns = (2u << (within.z / 2)) - (1u << (within.x / 2));
    uint edges = instance.placement.is_general ? GEOMETRY_GENERAL : has_curve ? GEOMETRY_CURVES : GEOMETRY_LINES;
    bool is_solid = (draw_word & (DRAW_SOLID | DRAW_CLIPPED)) == DRAW_SOLID;
    uint level = is_solid ? GEOMETRY_SOLID : edges;
    uint paint = draw_word >> DRAW_PAINT_SHIFT & (is_solid ? PAINT_GRADIENT : PAINT_LEVELS - 1);
    return tile_index(instance.context, tile) | rows << KEY_ROWS_SHIFT | columns << KEY_COLUMNS_SHIFT | level << KEY_GEOMETRY_SHIFT
        | paint << KEY_PAINT_SHIFT;
}
