// Loads the next entries of a tile's list, and brings them into the tile's own coordinates.

#include "held.glsl"

// Where the wave's part of the tile has its corner, in pixels.
vec2 tile_px;

// Shapes that share a coordinate must get the same bits from it, whether it is a box's edge or a side's end.
vec2 in_tile(vec2 point, vec2 scale, vec2 corner_px) {
    precise vec2 local = fma(point, scale, -corner_px);
    return local;
}

vec2 within_columns(vec2 x) {
    return vec2(lesser(greater(x.x, 0.0), float(COLUMNS)), lesser(greater(x.y, 0.0), float(COLUMNS)));
}

// Brings a side and its patch's box from shape space into the tile. Returns the box's top and bottom.
vec2 place_aligned(inout Held held, vec2 scale, vec4 box, bool is_left) {
    vec2 edges = within_columns(in_tile(box.xz, scale.xx, tile_px.xx));
    vec2 heights = in_tile(box.yw, scale.yy, tile_px.yy);
    heights = scale.y < 0.0 ? heights.yx : heights;
    held.range = within_columns(in_tile(held.range, scale.xx, tile_px.xx));
    // The range limits the patch too, and then a side that has no width in this tile needs no test.
    held.box_corner = is_left ? vec2(greater(edges.x, held.range.x), heights.x) : vec2(lesser(edges.y, held.range.y), heights.y);
    held.curve.top = in_tile(held.curve.top, scale, tile_px);
    vec2 per_pixel = 1.0 / scale;
    held.slope *= scale.x * per_pixel.y;
    held.curve.v_row *= per_pixel;
    held.curve.inverse_height *= per_pixel.y;
    return heights;
}

uint quads_between(vec2 heights) {
    vec2 bands = heights / band_height();
    uint first = uint(whole(floor(lesser(greater(bands.x, 0.0), float(QUADS)))));
    uint end = uint(whole(ceil(lesser(greater(bands.y, 0.0), float(QUADS)))));
    return first << FIRST_QUAD_SHIFT | end << END_QUAD_SHIFT;
}

void load_geometry_of(inout Held held, uint patch_address, Placement placement) {
    uint which = own_holder() % 2;
    bool is_left = which == 0;
    vec4 box = load_box(patch_address, placement.anchor);
    vec2 heights = vec2(0.0);
    if (placement.is_general) {
        heights = project_box(pixel_from_shape(placement), box).yw - tile_px.y;
    }
    Side side = load_side(patch_address, which, placement.anchor);
    bool may_cross = (held.draw_word & (is_left ? DRAW_CROSSES_LEFT : DRAW_CROSSES_RIGHT)) != 0;
    held.range = vec2(lesser(side.top_x, side.bottom_x), greater(side.top_x, side.bottom_x));
    held.slope = side.slope;
    held.curve.top = vec2(side.top_x, side.top_y);
    if (all(bvec2(side.is_curved, may_cross))) {
        held.curve = load_side_curve(side, placement.anchor);
        held.slope = (side.bottom_x - side.top_x) * held.curve.inverse_height;
        float form_sign = held.curve.chord_on_right ? 1.0 : -1.0;
        held.curve.k_ends *= form_sign;
        held.curve.k_corner *= form_sign;
    }
    if (placement.is_general) {
        held.matrices = placement.matrices;
        held.box_corner = is_left ? box.xy : box.zw;
    } else {
        heights = place_aligned(held, placement.scale, box, is_left);
    }
    bool is_tested = all(bvec2(may_cross, held.range.x < held.range.y));
    held.plan = quads_between(heights) | (is_tested ? (side.is_curved ? TESTS_LEFT | CURVED_LEFT : TESTS_LEFT) << which : 0);
    held.plan |= RICH_PAINTS && placement.is_crisp ? IS_CRISP : 0;
}

// Loads the next entries from the front, of the `remaining` that are left of the tile's list. The tile's occluder
// counts as one more entry, at the back.
void load_batch(Tile tile, uint remaining) {
    // The right holder starts on the entry after its own, to find out whether the draw ends.
    int position = int(remaining) - int(tile.occluder != 0) - 1 - int((own_holder() + 1) / 2);
    Instance instance = Instance(0, max(tile.occluder, 1) - 1 | DRAW_SOLID, 0, 0);
    if (position >= 0) {
        Entry entry = load_entry(tile.start + uint(position));
        instance = load_instance(entry.instance);
        instance.draw_word = instance.draw_word & ~KEY_FLAGS | entry.key & KEY_FLAGS;
    }
    bool is_left = own_holder() % 2 == 0;
    uint partner = lane ^ HOLDER_LANES;
    // A field that was left unset would be carried over from the last batch, in a register of its own.
    Curve no_curve = decode_curve(uvec4(0), uvec4(0), uvec4(0));
    Held held = Held(0, 0, uvec2(0), 0, 0, vec2(0.0), vec2(0.0), 0.0, no_curve);
    held.draw_word = wave_shuffle(instance.draw_word, lane & ~HOLDER_LANES);
    uint patch_address = wave_shuffle(instance.patch_address, lane & ~HOLDER_LANES);
    bool ends_draw = any(bvec2(((instance.draw_word ^ held.draw_word) & DRAW_INDEX_MASK) != 0, position < 0));

    // The left holder loads the draw's placement, and the right one its paint.
    uvec4 own = load_scene(draw_address(held.draw_word) + own_holder() % 2);
    uvec4 other = uvec4(wave_shuffle(own.xy, partner), wave_shuffle(own.zw, partner));
    held.paint_words = is_left ? other.xy : own.zw;
    bool is_clipped_away = false;
    if (LAYERED && (held.draw_word & DRAW_CLIPPED) != 0) {
        Grid clip_grid = load_context_record(decode_paint(is_left ? other : own).context).clip_grid;
        held.mask_address = load_clip(place_in(clip_grid, unpack_position(tile.position)));
        is_clipped_away = held.mask_address == CLIP_OUTSIDE;
        held.draw_word &= ~(is_clipped_away ? DRAW_SOLID : held.mask_address == CLIP_INSIDE ? DRAW_CLIPPED : 0);
    }
    if (all(bvec2((held.draw_word & DRAW_SOLID) == 0, !is_clipped_away))) {
        load_geometry_of(held, patch_address, decode_placement(is_left ? own : other, held.draw_word));
    }
    held.plan |= all(bvec2(!is_left, ends_draw)) ? ENDS_DRAW : 0;
    held.plan |= wave_shuffle(held.plan, partner);
    hold(held);
}
