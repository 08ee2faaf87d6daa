#version 450
// Shades a tile, front to back, until it is opaque. The patches of a draw make one mask, which is then painted once.
//
// Reads:  the queue of tiles, their lists, and the instances, patches, curves, paints and clip masks of those.
// Writes: the layer, or surfaces or masks in the atlas; for a long list, the state from which the next round goes on.
// One wave is one tile. samples.glsl says what a lane is, and batch.glsl how the list is read.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"

// Whether the tiles are those that take rounds, and whether the result is a clip's mask and not colours.
layout(constant_id = SPEC_LONG) const bool LONG = false;
layout(constant_id = SPEC_MASK) const bool MASK = false;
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
#include "batch.glsl"
#include "cover_aligned.glsl"
#include "cover_general.glsl"
#include "clip_mask.glsl"
#include "blend.glsl"

// The samples that the current draw covers, by rows, and a bit for each word that any lane may have some in.
uint covered[WORDS];
uint covered_words;
// In `covered_words`: a patch of the draw covers the whole tile.
const uint ALL_COVERED = 1u << 31;

#include "resume.glsl"

void add_coverage(uint quad_number, uint mask) {
    uint first_bit = quad_number * QUAD_BITS;
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        covered[word] |= first_bit / 32 == word ? (QUAD_BITS == 32 ? mask : mask << first_bit % 32) : 0;
    }
    covered_words |= 1u << first_bit / 32;
}

void cover_entry(Held held, uint holder, uint draw_word, uint plan, Quad first_quad) {
    uint number = plan >> FIRST_QUAD_SHIFT & 0xFF;
    uint end = plan >> END_QUAD_SHIFT;
    vec4 box = vec4(wave_shuffle(held.box_corner, holder), wave_shuffle(held.box_corner, holder + 1));
    if (number >= end) {
        covered_words |= (draw_word & DRAW_SOLID) != 0 ? ALL_COVERED : 0;
    } else if (ANY_GENERAL && (draw_word & DRAW_GENERAL) != 0) {
        ShapeSpace space = load_shape_space(wave_shuffle(held.matrices, holder));
        Limits limits = share_out_limits(held, holder, box, space);
        do {
            float band_y = (float(int(number)) + 0.5) * band_height();
            add_coverage(number, cover_general(held, holder, plan, limits, space, later_quad(first_quad, number), band_y));
        } while (++number < end);
    } else {
        do {
            add_coverage(number, cover_aligned(held, holder, plan, box, later_quad(first_quad, number)));
        } while (++number < end);
    }
}

// Blends the current draw behind those so far, and starts the next.
void finish_draw(Tile tile, uint draw_word, Paint record) {
    vec4 paint[PIXELS];
    if (!MASK) {
        evaluate_paint(record, tile_px + vec2(ivec2(lane_pixel())), 0.0, true, paint);
    }
    bool is_solid = (covered_words & ALL_COVERED) != 0;
    bool is_clipped = LAYERED && (draw_word & DRAW_CLIPPED) != 0;
    if (!MASK && is_solid && !is_clipped) {
        blend_solid(paint);
    } else {
        uint clip = is_clipped ? clip_at(load_context(draw_word).clip_grid, unpack_position(tile.position)) : CLIP_INSIDE;
        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            if (LAYERED && is_solid || (covered_words & 1u << word) != 0) {
                uint mask = transpose_word(covered[word]) | (LAYERED && is_solid ? ~0u : 0);
                if (is_clipped) {
                    mask &= load_mask_word(clip, word);
                }
                if (MASK) {
                    open[word] &= ~mask;
                } else {
                    blend_word(word, mask, (draw_word & DRAW_TRANSLUCENT) == 0, paint);
                }
            }
        }
    }
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        covered[word] = 0;
    }
    covered_words = 0;
}

// Takes the entries from the one with `remaining` left to the one with `last` left, or until the tile is opaque.
void walk_list(Tile tile, uint remaining, uint last) {
    Quad first_quad = find_quad(0);
    do {
        Held held = load_batch(tile, remaining);
        uint holder = 0;
        do {
            uint draw_word = wave_shuffle(held.draw_word, holder);
            uint plan = wave_shuffle(held.plan, holder);
            cover_entry(held, holder, draw_word, plan, first_quad);
            remaining--;
            // A mask is a union, so it can be finished at any entry.
            if ((plan & ENDS_DRAW) != 0 || MASK && remaining == last) {
                finish_draw(tile, draw_word, share_paint(held, holder));
            }
            holder += 2;
        } while (all(bvec2(holder < lane_count, remaining > last)));
    } while (all(bvec2(remaining > last, MASK || wave_any(is_open()))));
}

void store_pixels(Tile tile) {
    ivec2 corner = is_off_screen() ? atlas_corner(tile.address) : ivec2(unpack_position(tile.position) * TILE_SIZE);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        ivec2 position = mask_texel(corner, pixel);
        if (all(lessThan(position, ivec2(pass.target_px)))) {
            imageStore(layer, position, LINEAR ? encode_light(colors[pixel]) : colors[pixel]);
        }
    }
}

// Most tiles with an empty list have one colour throughout. Returns whether this one has, and is done.
bool fill_with_color(Tile tile) {
    Paint paint = tile.occluder == 0 ? decode_paint(uvec4(0)) : load_paint(tile.occluder - 1);
    if (paint.source != 0) {
        return false;
    }
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = unpack_color(paint.color);
    }
    store_pixels(tile);
    return true;
}

void main() {
    wave_enter();
    Tile tile = load_tile(tile_record(gl_WorkGroupID.x, LONG));
    tile_px = vec2(ivec2(unpack_position(tile.position) * TILE_SIZE + uvec2(gl_WorkGroupID.y * COLUMNS, 0)));
    uint entry_count = tile.end - tile.start + uint(tile.occluder != 0);
    uint done = LONG ? pass.step * pass.round_length : 0;
    if (LONG && done >= entry_count) {
        return;
    }
    if (!LONG && tile.start == tile.end && fill_with_color(tile)) {
        return;
    }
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
    }
    uint remaining = entry_count - done;
    uint last = LONG ? remaining - min(remaining, pass.round_length) : 0;
    if (remaining != 0) {
        walk_list(tile, remaining, last);
    }
    if (MASK) {
        [[unroll]] for (uint word = 0; word < WORDS; word++) {
            store_mask_word(tile.address, word, ~open[word] & (tile.outer_clip == CLIP_INSIDE ? ~0u : load_mask_word(tile.outer_clip, word)));
        }
    } else if (LONG && last != 0) {
        exchange_state(true);
    } else {
        store_pixels(tile);
    }
}
