// A batch of a tile's list, held in the lanes' registers.
//
// Two lanes load one entry, a side each, and bring it into the tile's own coordinates. The wave then takes the entries
// one by one, and all lanes get each value from the lane that holds it. So no record is loaded twice in a tile, and the
// kind of an entry decides a branch that the whole wave takes or skips.

// A lane's `plan` says what there is to do for its entry. Its lowest bits are the sides that must be tested.
const uint TESTS_LEFT = 1;
const uint TESTS_RIGHT = 2;
const uint CURVED_LEFT = 4;
const uint CURVED_RIGHT = 8;
// No more entries of this draw follow.
const uint ENDS_DRAW = 16;
// The first quad that the patch reaches, and the one after the last.
const uint FIRST_QUAD_SHIFT = 8;
const uint END_QUAD_SHIFT = 16;

// Lengths are in pixels from the tile's corner if the draw is aligned, and in anchored shape space if it is general.
struct Held {
    uint draw_word;
    uint plan;
    // The even lane has the first half of the draw's paint record, and the odd lane the second.
    uvec2 paint_words;
    // For a general draw, the address of its matrices.
    uint matrices;
    // The even lane has the box's left and top, and the odd lane its right and bottom.
    vec2 box_corner;
    // The side's least and greatest x, and dx/dy along it or its chord.
    vec2 range;
    float slope;
    // Its form is positive on its right. Of a line, only `top` is set.
    Curve curve;
};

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
    bool is_left = lane % 2 == 0;
    vec4 box = load_box(patch_address, placement.anchor);
    Side side = load_side(patch_address, lane % 2, placement.anchor);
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
    vec2 heights;
    if (placement.is_general) {
        held.matrices = placement.matrices;
        held.box_corner = is_left ? box.xy : box.zw;
        heights = project_box(pixel_from_shape(placement), box).yw - tile_px.y;
    } else {
        heights = place_aligned(held, placement.scale, box, is_left);
    }
    bool is_tested = all(bvec2(may_cross, held.range.x < held.range.y));
    held.plan = quads_between(heights) | (is_tested ? (side.is_curved ? TESTS_LEFT | CURVED_LEFT : TESTS_LEFT) << lane % 2 : 0);
}

// Loads the next entries from the front, of the `remaining` that are left of the tile's list. The tile's occluder
// counts as one more entry, at the back.
Held load_batch(Tile tile, uint remaining) {
    // The odd lane starts on the entry after its own, to find out whether the draw ends.
    int position = int(remaining) - int(tile.occluder != 0) - 1 - int((lane + 1) / 2);
    Instance instance = Instance(0, max(tile.occluder, 1) - 1 | DRAW_SOLID, 0, 0);
    if (position >= 0) {
        Entry entry = load_entry(tile.start + uint(position));
        instance = load_instance(entry.instance);
        instance.draw_word = instance.draw_word & ~KEY_FLAGS | entry.key & KEY_FLAGS;
    }
    uint even = lane & ~1u;
    Held held;
    held.draw_word = wave_shuffle(instance.draw_word, even);
    uint patch_address = wave_shuffle(instance.patch_address, even);
    bool ends_draw = any(bvec2(((instance.draw_word ^ held.draw_word) & DRAW_INDEX_MASK) != 0, position < 0));

    // The even lane loads the draw's placement, and the odd lane its paint.
    uvec4 own = load_scene(draw_address(held.draw_word) + lane % 2);
    uvec4 other = uvec4(wave_shuffle(own.xy, lane ^ 1), wave_shuffle(own.zw, lane ^ 1));
    held.paint_words = lane == even ? other.xy : own.zw;
    held.plan = 0;
    if ((held.draw_word & DRAW_SOLID) == 0) {
        load_geometry_of(held, patch_address, decode_placement(lane == even ? own : other, held.draw_word));
    }
    held.plan |= all(bvec2(lane != even, ends_draw)) ? ENDS_DRAW : 0;
    held.plan |= wave_shuffle(held.plan, lane ^ 1);
    return held;
}

// The curve that the lane `from` holds.
Curve share_curve(Held held, uint from) {
    Curve curve;
    curve.top = wave_shuffle(held.curve.top, from);
    curve.v_row = wave_shuffle(held.curve.v_row, from);
    curve.inverse_height = wave_shuffle(held.curve.inverse_height, from);
    curve.corner_depth = wave_shuffle(held.curve.corner_depth, from);
    curve.k_ends = wave_shuffle(held.curve.k_ends, from);
    curve.k_corner = wave_shuffle(held.curve.k_corner, from);
    curve.chord_on_right = curve.v_row.x < 0.0;
    return curve;
}

// The paint of the entry that the lane `holder` and the next hold.
Paint share_paint(Held held, uint holder) {
    return decode_paint(uvec4(wave_shuffle(held.paint_words, holder), wave_shuffle(held.paint_words, holder + 1)));
}
