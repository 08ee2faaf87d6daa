#version 450
// Shades a tile, front to back, until it is opaque. The patches of a draw make one mask, which is then painted once.
//
// Reads:  the queue of tiles, their lists, and the instances, patches, curves, paints and clip masks of those.
// Writes: the layer, or surfaces or masks in the atlas; for a long list, the state from which the next round goes on.
// One wave is one tile. samples.glsl says what a lane is, and held.glsl how the list is read.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"

// Whether the tiles are those that take rounds, and whether the result is a clip's mask and not colours.
layout(constant_id = SPEC_LONG) const bool LONG = false;
layout(constant_id = SPEC_MASK) const bool MASK = false;
layout(constant_id = SPEC_RICH_PAINTS) const bool RICH_PAINTS = false;
layout(constant_id = SPEC_SPREADS_TILES) const bool SPREADS_TILES = false;
layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;
layout(binding = BIND_LAYER, rgba8) uniform writeonly image2D layer;

#include "samples.glsl"
#include "../encode/color.glsl"
#include "../encode/atlas.glsl"
#include "../encode/paint.glsl"
#include "context.glsl"
#include "entries.glsl"
#include "instance.glsl"
#include "patch.glsl"
#include "placement.glsl"
#include "tile.glsl"
#include "clip_mask.glsl"
#include "surface.glsl"
#include "batch.glsl"
#include "cover_aligned.glsl"
#include "cover_general.glsl"
#include "blend.glsl"

// The samples that the current draw covers, by rows, and a bit for each word that any lane may have some in.
uint covered[WORDS];
uint covered_words;
// In `covered_words`: a patch of the draw covers the whole tile.
const uint ALL_COVERED = 1u << 31;

#include "resume.glsl"

// This lane's first pixel, in the space of the draws.
vec2 strip_px() {
    return tile_px + vec2(ivec2(lane_pixel()));
}

void add_coverage(uint quad_number, uint mask) {
    uint first_bit = quad_number * QUAD_BITS;
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        covered[word] |= first_bit / 32 == word ? (QUAD_BITS == 32 ? mask : mask << first_bit % 32) : 0;
    }
    covered_words |= 1u << first_bit / 32;
}

void cover_entry(uint holder, uint draw_word, uint plan, Quad first_quad) {
    uint number = plan >> FIRST_QUAD_SHIFT & 0xFF;
    uint end = plan >> END_QUAD_SHIFT;
    vec4 box = vec4(share_vec2(holder, HELD_BOX_CORNER), share_vec2(holder + 1, HELD_BOX_CORNER));
    bool is_missed = number >= end;
    // The compiler cannot tell that a lane with one quad has no other.
    number = QUADS > 1 ? number : 0;
    if (is_missed) {
        covered_words |= (draw_word & DRAW_SOLID) != 0 ? ALL_COVERED : 0;
    } else if (ANY_GENERAL && (draw_word & DRAW_GENERAL) != 0) {
        ShapeSpace space = load_shape_space(share_word(holder, HELD_MATRICES), RICH_PAINTS && (plan & IS_CRISP) != 0);
        Limits limits = share_out_limits(holder, box, space);
        do {
            float band_y = (float(int(number)) + 0.5) * band_height();
            add_coverage(number, cover_general(holder, plan, limits, space, later_quad(first_quad, number), band_y));
        } while (QUADS > 1 && ++number < end);
    } else {
        Trapezoid shape = share_trapezoid(holder, plan, box);
        do {
            add_coverage(number, cover_aligned(holder, plan, shape, later_quad(first_quad, number)));
        } while (QUADS > 1 && ++number < end);
    }
}

// Blends the current draw behind those so far, and starts the next.
void finish_draw(uint draw_word, uint plan, Paint record, uint mask_address) {
    vec4 paint[PIXELS];
    bool shows_surface = LAYERED && !MASK && (record.source & SHOWS_SURFACE) != 0;
    if (shows_surface) {
        evaluate_surface(record, strip_px(), paint);
    } else if (!MASK) {
        evaluate_paint(record, strip_px(), 0.0, true, paint);
    }
    bool is_solid = (covered_words & ALL_COVERED) != 0;
    bool is_clipped = LAYERED && (draw_word & DRAW_CLIPPED) != 0;
    // The result of a blend hides what is behind it whatever its alpha, because it has all that in it.
    bool replaces = shows_surface && (draw_word & DRAW_TRANSLUCENT) == 0;
    if (!MASK && is_solid && !is_clipped && !(LAYERED && (tinted_words & HAS_HOLES) != 0)) {
        blend_solid(paint);
        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            open[word] = replaces ? 0 : open[word];
        }
    } else {
        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            if (LAYERED && is_solid || (covered_words & 1u << word) != 0) {
                uint mask = transpose_word(covered[word]) | (LAYERED && is_solid ? ~0u : 0);
                mask = RICH_PAINTS && (plan & IS_CRISP) != 0 ? spread_crisp_sample(mask) : mask;
                if (is_clipped) {
                    mask &= load_mask_word(mask_address, word);
                }
                if (MASK) {
                    open[word] &= ~mask;
                } else {
                    blend_word(word, mask, (draw_word & DRAW_TRANSLUCENT) == 0, paint);
                }
            }
        }
    }
    tinted_words |= replaces ? HAS_HOLES : 0;
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        covered[word] = 0;
    }
    covered_words = 0;
}

// Takes the entries from the one with `remaining` left to the one with `last` left, or until the tile is opaque.
void walk_list(Tile tile, uint remaining, uint last) {
    Quad first_quad = find_quad(0);
    do {
        load_batch(tile, remaining);
        uint holder = 0;
        do {
            uint draw_word = share_word(holder, HELD_DRAW_WORD);
            uint plan = share_word(holder, HELD_PLAN);
            cover_entry(holder, draw_word, plan, first_quad);
            remaining--;
            // A mask is a union, so it can be finished at any entry.
            bool ends_draw = (plan & ENDS_DRAW) != 0 || MASK && remaining == last;
            if (all(bvec2(ends_draw, covered_words != 0))) {
                finish_draw(draw_word, plan, share_paint(holder), LAYERED ? share_word(holder, HELD_MASK_ADDRESS) : 0);
            }
            holder += 2;
        } while (all(bvec2(holder < lane_count / HOLDER_LANES, remaining > last)));
    } while (all(bvec2(remaining > last, MASK || wave_any(is_open()))));
}

void store_pixels(Tile tile, vec4 pixels[PIXELS]) {
    ivec2 corner = is_off_screen(pass.first_index) ? atlas_corner(tile.address) : ivec2(unpack_position(tile.position) * TILE_SIZE);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        ivec2 position = strip_texel(corner, pixel);
        if (is_off_screen(pass.first_index) || all(lessThan(position, ivec2(pass.target_px)))) {
            imageStore(layer, position, LINEAR ? encode_light(pixels[pixel]) : pixels[pixel]);
        }
    }
}

// Many tiles need no samples, because they have only a colour or a shown surface that fills them, with at most an opaque
// colour behind it. Returns whether this is one, and is done.
bool fill_whole(Tile tile) {
    if (tile.end - tile.start > (LAYERED ? 1 : 0)) {
        return false;
    }
    Paint front = tile.occluder == 0 ? decode_paint(uvec4(0)) : load_paint(tile.occluder - 1);
    uvec2 color_behind = uvec2(0);
    if (LAYERED && tile.start != tile.end) {
        Entry entry = load_entry(tile.start);
        if (any(bvec2((entry.key & DRAW_SOLID) == 0, front.source != 0))) {
            return false;
        }
        uint draw_word = load_instance(entry.instance).draw_word;
        if ((draw_word & (DRAW_CLIPPED | DRAW_TRANSLUCENT)) != DRAW_TRANSLUCENT) {
            return false;
        }
        color_behind = front.color;
        front = load_paint(draw_word);
    }
    bool shows_surface = LAYERED && (front.source & SHOWS_SURFACE) != 0;
    if (all(bvec2(front.source != 0, !shows_surface))) {
        return false;
    }
    vec4 pixels[PIXELS];
    evaluate_paint(front, strip_px(), 0.0, false, pixels);
    if (shows_surface) {
        evaluate_surface(front, strip_px(), pixels);
    }
    [[unroll]] for (uint pixel = 0; pixel < (LAYERED ? PIXELS : 0); pixel++) {
        pixels[pixel] += unpack_color(color_behind) * (1.0 - pixels[pixel].a);
    }
    store_pixels(tile, pixels);
    return true;
}

// This workgroup's place among the tiles of the dispatch.
//
// A CPU driver gives each of its threads one long stretch of the workgroups, and a busy part of the picture then keeps
// one thread going after the others are done. So there, each sixteenth of them takes short runs from all over.
uint own_slot() {
    const uint RUN = 32;
    const uint PARTS = 16;
    uint runs_per_part = gl_NumWorkGroups.x / (RUN * PARTS);
    if (!SPREADS_TILES || gl_WorkGroupID.x >= runs_per_part * (RUN * PARTS)) {
        return gl_WorkGroupID.x;
    }
    uvec2 run = grid_cell(gl_WorkGroupID.x / RUN, runs_per_part);
    return (run.x * PARTS + run.y) * RUN + gl_WorkGroupID.x % RUN;
}

// Loads this wave's tile, and returns whether it is for this dispatch. The queues of clips and of long lists serve all
// the dispatches of a pass.
bool find_tile(out Tile tile) {
    if (LONG) {
        tile = load_tile(MASK ? clip_record(gl_WorkGroupID.x) : long_record(gl_WorkGroupID.x), true);
        return tile.index >= pass.first_index && tile.index < pass.end_index;
    }
    bool is_surface = is_off_screen(pass.first_index);
    tile = load_tile((is_surface ? pass.first_index : 0) + own_slot(), is_surface);
    return !is_surface || tile.end - tile.start <= pass.round_length;
}

// Takes this round's part of the tile's list, which has `entry_count` entries with its occluder.
void shade(Tile tile, uint outer_clip, uint entry_count, uint done) {
    begin_blending();
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        covered[word] = 0;
        if (MASK && done != 0) {
            open[word] &= ~load_mask_word(tile.address, word);
        }
    }
    covered_words = 0;
    if (LONG && !MASK && done != 0) {
        exchange_state(false);
    } else if (!MASK && outer_clip != CLIP_INSIDE) {
        begin_within(outer_clip);
    }
    uint remaining = entry_count - done;
    uint last = LONG ? remaining - min(remaining, pass.round_length) : 0;
    walk_list(tile, remaining, last);
    if (MASK) {
        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            store_mask_word(tile.address, word, ~open[word] & (outer_clip == CLIP_INSIDE ? ~0u : load_mask_word(outer_clip, word)));
        }
    } else if (LONG && last != 0) {
        exchange_state(true);
    } else {
        store_pixels(tile, colors);
    }
}

void main() {
    wave_enter();
    Tile tile;
    if (!find_tile(tile)) {
        return;
    }
    uint outer_clip = LAYERED ? load_clip(tile.outer_clip) : CLIP_INSIDE;
    bool is_settled = outer_clip == CLIP_OUTSIDE || MASK && tile.occluder != 0;
    if (MASK && seat == 0 && gl_WorkGroupID.y == 0) {
        clips[tile.index - pass.index_bias] = is_settled ? outer_clip : tile.address;
    }
    uint entry_count = tile.end - tile.start + uint(tile.occluder != 0);
    uint done = LONG ? pass.step * pass.round_length : 0;
    if (is_settled || LONG && done >= entry_count) {
        return;
    }
    tile_px = vec2(ivec2(unpack_position(tile.position) * TILE_SIZE + uvec2(gl_WorkGroupID.y * COLUMNS, 0)));
    if (LONG || !fill_whole(tile)) {
        shade(tile, outer_clip, entry_count, done);
    }
}
