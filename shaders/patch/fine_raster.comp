#version 450
// Shades the tiles of one class, front to back. Specialisation constants compile out all that the class does not need.
//
// Reads:  the class's queue, its tiles' records and lists, and their patches, curves and paints.
// Writes: the layer, or surfaces or masks in the atlas; for a long list, the state from which the next round goes on.
// One invocation is one strip of a tile. It skips the entries that miss its strip, and stops once the strip is opaque.

#include "pass.glsl"

layout(local_size_x_id = SPEC_FINE_GROUP_SIZE) in;
layout(constant_id = SPEC_GEOMETRY) const uint GEOMETRY = GEOMETRY_GENERAL;
layout(constant_id = SPEC_LONG) const bool LONG = false;
// Whether the result is a clip's mask, not colours.
layout(constant_id = SPEC_MASK) const bool MASK = false;
layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;

#include "samples.glsl"
#include "../encode/color.glsl"
#include "../encode/atlas.glsl"
#include "context.glsl"
#include "clip_mask.glsl"
#include "patch.glsl"
#include "placement.glsl"
#include "cover_aligned.glsl"
#include "cover_general.glsl"
#include "../encode/paint.glsl"
#include "blend.glsl"

layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };
layout(binding = BIND_QUEUES, std430) readonly buffer Queues { uint queues[]; };
layout(binding = BIND_LAYER, rgba8) uniform writeonly image2D layer;

const uint STRIPS_ACROSS = TILE_SIZE / PIXELS;
const uint STRIPS = TILE_SIZE * STRIPS_ACROSS;

uvec4 cover(uvec2 entry, uint strip) {
    if (GEOMETRY == GEOMETRY_SOLID || (entry.y & DRAW_SOLID) != 0) {
        return full_mask();
    }
    if (GEOMETRY == GEOMETRY_GENERAL) {
        return cover_general(entry.x, entry.y, strip, open);
    }
    return cover_aligned(entry.x, entry.y, strip, GEOMETRY == GEOMETRY_CURVES);
}

// A bit for each entry from `first` up to `end` whose key says that it may touch the strip. `first` is a multiple of 4.
uint entries_touching(uint first, uint end, uint strip) {
    uint row = 1u << (KEY_ROWS_SHIFT + (strip >> 16) % TILE_SIZE);
    uint columns = ((1u << (PIXELS + 1) / 2) - 1) << (KEY_COLUMNS_SHIFT + strip % TILE_SIZE / 2);
    uint touching = 0;
    for (uint offset = 0; first + offset < end; offset += 4) {
        uvec4 quad = load_key_quad((first + offset) / 4);
        uvec4 bits = mix(uvec4(0), uvec4(1, 2, 4, 8), notEqual(quad & row, uvec4(0)));
        bits = PIXELS == TILE_SIZE ? bits : mix(uvec4(0), bits, notEqual(quad & columns, uvec4(0)));
        touching |= (bits.x | bits.y | bits.z | bits.w) << offset;
    }
    return touching & (~0u >> (32 - (end - first)));
}

void walk_list(uint start, uint end, uint strip) {
    while (end > start && is_open()) {
        uint first = max(start & ~3u, max((end + 3) & ~3u, 32) - 32);
        uint pending = entries_touching(first, end, strip) & (~0u << (max(start, first) - first));
        while (pending != 0) {
            uint offset = findMSB(pending);
            uvec2 entry = load_value(first + offset);
            pending ^= 1u << offset;
            uvec4 mask = cover(entry, strip);
            mask = LAYERED && GEOMETRY != GEOMETRY_SOLID ? clip_samples(mask, entry.y, strip) : mask;
            if (MASK) {
                open &= ~mask;
            } else {
                blend_behind(mask, entry.y, strip);
            }
            pending = is_open() ? pending : 0;
        }
        end = first;
    }
}

void store_strip(uint strip, uint tile_index, uint occluder) {
    // Off screen, `layer` is the atlas.
    bool is_layer = pass.destination == INTO_LAYER;
    ivec2 first = is_layer ? ivec2(strip & 0xFFFF, strip >> 16) : atlas_corner(pass.first_address + tile_index, imageSize(layer).y) + strip_in_tile(strip);
    vec4 backdrop[PIXELS];
    evaluate_paint(max(occluder, 1) - 1, strip_corner(strip), 0.0, GRADIENTS, backdrop);
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        vec4 color = colors[pixel] + backdrop[pixel] * mix(0.0, 1.0 - colors[pixel].a, occluder != 0);
        uvec2 position = uvec2(first) + uvec2(pixel, 0);
        if (all(lessThan(position, pass.target_px))) {
            imageStore(layer, ivec2(position), LINEAR ? encode_light(color) : color);
        }
    }
}

void shade_strip(uint slot, uint strip_index, uint tile_index) {
    uvec4 tile = load_tile(tile_index);
    uint strip = tile.x + strip_index % STRIPS_ACROSS * PIXELS + (strip_index / STRIPS_ACROSS << 16);
    uint done = LONG ? pass.step * pass.round_length : 0;
    if (LONG && done >= tile.z - tile.y) {
        return;
    }
    begin_strip();
    if (MASK && done != 0) {
        open &= ~load_mask(pass.first_mask + slot, strip);
    } else if (LONG && done != 0) {
        exchange_state(slot, strip_index, STRIPS, false);
    }
    uint end = tile.z - done;
    uint start = LONG ? end - min(end - tile.y, pass.round_length) : tile.y;
    if (GEOMETRY != GEOMETRY_SOLID || TRANSLUCENT) {
        walk_list(start, end, strip);
    }
    if (MASK) {
        store_mask(pass.first_mask + slot, strip, ~open & (tile.w == CLIP_INSIDE ? full_mask() : load_mask(tile.w, strip)));
    } else if (LONG && start != tile.y) {
        exchange_state(slot, strip_index, STRIPS, true);
    } else {
        store_strip(strip, tile_index, tile.w);
    }
}

void main() {
    uint tile_class = LONG ? CLASS_LONG : LAYERED ? CLASS_RICH + GEOMETRY : GEOMETRY * PAINT_LEVELS + PAINT;
    uint first = gl_WorkGroupID.x * TILES_PER_GROUP;
    uint count = min(work[WORK_CLASSES + tile_class].count - first, TILES_PER_GROUP);
    for (uint index = gl_LocalInvocationID.x; index < count * STRIPS; index += gl_WorkGroupSize.x) {
        uint slot = first + index / STRIPS;
        shade_strip(slot, index % STRIPS, queues[tile_class * pass.tiles + slot]);
        if (gl_WorkGroupSize.x == TILES_PER_GROUP * STRIPS) {
            break;
        }
    }
}
