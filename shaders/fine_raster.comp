#version 450
// Shades the tiles of one class, front to back. Specialisation constants compile out all that the class does not need.
//
// Reads:  the class's queue, its tiles' records and lists, and their patches, curves and paints.
// Writes: the layer; for a long list, the state from which the next round goes on.
// One invocation is one strip of a tile. It skips the entries that miss its strip, and stops once the strip is opaque.

#include "include/pass.glsl"
#include "include/samples.glsl"
#include "include/patch.glsl"
#include "include/placement.glsl"
#include "include/cover_aligned.glsl"
#include "include/cover_general.glsl"
#include "include/paint.glsl"

layout(local_size_x_id = SPEC_FINE_GROUP_SIZE) in;
layout(constant_id = SPEC_GEOMETRY) const uint GEOMETRY = GEOMETRY_GENERAL;
layout(constant_id = SPEC_PAINT) const uint PAINT = PAINT_GRADIENT;
layout(constant_id = SPEC_LONG) const bool LONG = false;

layout(binding = BIND_KEY_QUADS) uniform usamplerBuffer key_quads;
layout(binding = BIND_VALUE_TEXELS) uniform usamplerBuffer values;
layout(binding = BIND_TILE_TEXELS) uniform usamplerBuffer tiles;
layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };
layout(binding = BIND_QUEUES, std430) readonly buffer Queues { uint queues[]; };
layout(binding = BIND_RESUME, std430) buffer Resume { uint resume[]; };
layout(binding = BIND_LAYER, rgba8) uniform writeonly image2D layer;

const uint STRIPS_ACROSS = TILE_SIZE / PIXELS;
const uint STRIPS = TILE_SIZE * STRIPS_ACROSS;
// What lies behind this much alpha cannot change an 8-bit value, even in the darks of linear light.
const float OPAQUE_ENOUGH = 0.9999;

// The sum of what is in front, premultiplied and averaged over the samples.
vec4 colors[PIXELS];
// The samples that no opaque paint has covered.
uvec4 open;
// With translucent paint: how much of what lies behind shows through each sample; the draw of the last entry; and the
// samples that it has covered, which its other patches must not cover again.
float transmittance[STRIP_BITS];
uint last_draw;
uvec4 drawn;

uvec4 cover(uvec2 entry, vec2 strip_px) {
    if (GEOMETRY == GEOMETRY_SOLID || (entry.y & DRAW_SOLID) != 0) {
        return full_mask();
    }
    if (GEOMETRY == GEOMETRY_GENERAL) {
        return cover_general(entry.x, entry.y, strip_px);
    }
    return cover_aligned(entry.x, entry.y, strip_px, GEOMETRY == GEOMETRY_CURVES);
}

void blend_behind(uvec4 mask, uint draw_word, vec2 strip_px) {
    vec4 paint[PIXELS];
    evaluate_paint(draw_word, strip_px, PAINT == PAINT_GRADIENT, paint);
    if (PAINT == PAINT_OPAQUE) {
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            colors[pixel] += paint[pixel] * (1.0 / float(SAMPLES)) * float(int(count_samples(mask & open, pixel)));
        }
        open &= ~mask;
        return;
    }
    drawn = (draw_word & DRAW_INDEX_MASK) == last_draw ? drawn : uvec4(0);
    last_draw = draw_word & DRAW_INDEX_MASK;
    uvec4 fresh = mask & ~drawn;
    drawn |= mask;
    float least_alpha = 1.0;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        float seen = 0.0;
        [[unroll]] for (uint row = 0; row < SAMPLES; row++) {
            uint bit = row * PIXELS + pixel;
            float through = (fresh[bit / 32] & (1u << (bit % 32))) != 0 ? transmittance[bit] : 0.0;
            seen += through;
            transmittance[bit] -= through * paint[pixel].a;
        }
        colors[pixel] += paint[pixel] * (seen * (1.0 / float(SAMPLES)));
        least_alpha = min(least_alpha, colors[pixel].a);
    }
    open = least_alpha < OPAQUE_ENOUGH ? open : uvec4(0);
}

bool is_open() {
    uint any_bits = 0;
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        any_bits |= open[word];
    }
    return any_bits != 0;
}

// A bit for each entry from `first` up to `end` whose key says that it may touch the strip. `first` is a multiple of 4.
uint entries_touching(uint first, uint end, uvec2 strip) {
    uint row = 1u << (KEY_ROWS_SHIFT + strip.y);
    uint columns = ((1u << (PIXELS + 1) / 2) - 1) << (KEY_COLUMNS_SHIFT + strip.x / 2);
    uint touching = 0;
    for (uint offset = 0; first + offset < end; offset += 4) {
        uvec4 quad = texelFetch(key_quads, int((first + offset) / 4));
        uvec4 bits = mix(uvec4(0), uvec4(1, 2, 4, 8), notEqual(quad & row, uvec4(0)));
        bits = PIXELS == TILE_SIZE ? bits : mix(uvec4(0), bits, notEqual(quad & columns, uvec4(0)));
        touching |= (bits.x | bits.y | bits.z | bits.w) << offset;
    }
    return touching & (~0u >> (32 - (end - first)));
}

void walk_list(uint start, uint end, uvec2 strip, vec2 strip_px) {
    while (end > start && is_open()) {
        uint first = max(start & ~3u, max((end + 3) & ~3u, 32) - 32);
        uint pending = entries_touching(first, end, strip) & (~0u << (max(start, first) - first));
        while (pending != 0) {
            uint offset = findMSB(pending);
            uvec2 entry = texelFetch(values, int(first + offset)).xy;
            blend_behind(cover(entry, strip_px), entry.y, strip_px);
            pending = is_open() ? pending ^ (1u << offset) : 0;
        }
        end = first;
    }
}

// Copies one word of the strip's state to or from its place in `resume`.
void exchange(inout uint word, inout uint place, bool is_saving) {
    if (is_saving) {
        resume[place] = word;
    } else {
        word = resume[place];
    }
    place += STRIPS;
}

void exchange_float(inout float value, inout uint place, bool is_saving) {
    uint word = floatBitsToUint(value);
    exchange(word, place, is_saving);
    value = uintBitsToFloat(word);
}

// `resume_bytes` in engine/src/raster/fine.rs has the size of this state.
void exchange_state(uint slot, uint strip_index, bool is_saving) {
    uint place = slot * STRIPS * (STRIP_BITS + 4 * PIXELS + 5) + strip_index;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        [[unroll]] for (uint row = 0; row < SAMPLES; row++) {
            exchange_float(transmittance[row * PIXELS + pixel], place, is_saving);
        }
        [[unroll]] for (uint channel = 0; channel < 4; channel++) {
            exchange_float(colors[pixel][channel], place, is_saving);
        }
    }
    [[unroll]] for (uint word = 0; word < WORDS; word++) {
        exchange(drawn[word], place, is_saving);
    }
    exchange(last_draw, place, is_saving);
}

void store_strip(uvec2 first_pixel, uint occluder) {
    vec4 backdrop[PIXELS];
    evaluate_paint(max(occluder, 1) - 1, vec2(first_pixel), PAINT == PAINT_GRADIENT, backdrop);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        vec4 color = colors[pixel] + (occluder != 0 ? backdrop[pixel] * (1.0 - colors[pixel].a) : vec4(0.0));
        uvec2 position = first_pixel + uvec2(pixel, 0);
        if (all(lessThan(position, pass.target_px))) {
            imageStore(layer, ivec2(position), LINEAR ? vec4(srgb_from_linear(color.rgb), color.a) : color);
        }
    }
}

void shade_strip(uint slot, uint strip_index, uint tile_index) {
    uvec4 tile = texelFetch(tiles, int(tile_index));
    uvec2 strip = uvec2(strip_index % STRIPS_ACROSS * PIXELS, strip_index / STRIPS_ACROSS);
    uvec2 first_pixel = uvec2(tile.x & 0xFFFF, tile.x >> 16) + strip;
    uint done = LONG ? pass.step * pass.round_length : 0;
    if (LONG && done >= tile.z - tile.y) {
        return;
    }
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = vec4(0.0);
        [[unroll]] for (uint row = 0; row < SAMPLES; row++) {
            transmittance[row * PIXELS + pixel] = 1.0;
        }
    }
    open = full_mask();
    drawn = uvec4(0);
    last_draw = 0;
    if (LONG && done != 0) {
        exchange_state(slot, strip_index, false);
    }
    uint end = tile.z - done;
    uint start = LONG ? end - min(end - tile.y, pass.round_length) : tile.y;
    if (GEOMETRY != GEOMETRY_SOLID || PAINT != PAINT_OPAQUE) {
        walk_list(start, end, strip, vec2(first_pixel));
    }
    if (LONG && start != tile.y) {
        exchange_state(slot, strip_index, true);
    } else {
        store_strip(first_pixel, tile.w);
    }
}

void main() {
    uint tile_class = LONG ? CLASS_LONG : GEOMETRY * PAINT_LEVELS + PAINT;
    uint first = gl_WorkGroupID.x * TILES_PER_GROUP;
    uint count = min(work[WORK_CLASSES + tile_class].count - first, TILES_PER_GROUP);
    for (uint index = gl_LocalInvocationID.x; index < count * STRIPS; index += gl_WorkGroupSize.x) {
        uint slot = first + index / STRIPS;
        shade_strip(slot, index % STRIPS, queues[tile_class * pass_tiles() + slot]);
    }
}
