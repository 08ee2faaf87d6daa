#version 450
// Sorts patch instances by size: gives the small ones their tiles, and queues the others for the hierarchy.
//
// Reads:  the runs, draws and patch boxes.
// Writes: the instances; the entry count of each chunk; a window or a huge record for each large instance.
// One wave is one chunk of instances, and one lane takes one instance at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "context.glsl"
#include "instance.glsl"
#include "patch.glsl"
#include "placement.glsl"
#include "work.glsl"
#include "window.glsl"

layout(binding = BIND_INSTANCES, std430) writeonly buffer Instances { Instance instances[]; };
layout(binding = BIND_SUMS, std430) writeonly buffer Sums { uint chunk_entries[]; };

// Consecutive patches of one draw. engine/src/patch/stages/records.rs has this struct and the next.
struct Run {
    // Where its patches would start if its first were instance 0.
    uint patch_base;
    uint draw_word;
};

// A texel of the run table, for RUN_TABLE_SPAN instances.
struct RunSpan {
    // The address of the run of the instance before its first.
    uint earlier_run;
    // A bit for each of its instances that starts another run.
    uint run_starts;
};

Run find_run(uint index) {
    uvec2 words = load_scene(pass.run_table + index / RUN_TABLE_SPAN).xy;
    RunSpan span = RunSpan(words.x, words.y);
    words = load_scene(span.earlier_run + bitCount(span.run_starts << (31 - index % RUN_TABLE_SPAN))).xy;
    return Run(words.x, words.y);
}

// Returns the number of entries of a small instance, and otherwise 0.
uint set_up(uint index, bool is_present) {
    Run run = find_run(index);
    uint patch_address = run.patch_base + index * PATCH_TEXELS;
    Placement placement = load_placement(run.draw_word);
    Context context = load_context(run.draw_word);
    ivec4 pixels = pixel_bounds(placement, load_box(patch_address, placement.anchor), context.target_px);
    ivec4 tiles = pixels >> TILE_SHIFT;

    // The size is judged before clipping to the pass, so that a tile's list is the same in any pass that has the tile.
    // A draw that is known to be solid may have to become an occluder, which a small one never does.
    ivec2 span = tiles.zw - tiles.xy + 1;
    bool is_small = all(bvec2(span.x * span.y <= int(SMALL_AREA), (run.draw_word & DRAW_SOLID) == 0));
    bool is_huge = max(span.x, span.y) > int(BLOCK_TILES);

    tiles = ivec4(max(tiles.xy, context.scissor.xy), min(tiles.zw, context.scissor.zw));
    bool is_seen = all(bvec2(is_present, all(lessThanEqual(ivec4(pixels.xy, tiles.xy), ivec4(pixels.zw, tiles.zw)))));
    uvec2 size = uvec2(tiles.zw - tiles.xy + 1);
    uint entry_count = all(bvec2(is_seen, is_small)) ? size.x * size.y : 0;
    if (is_present) {
        uint footprint = entry_count != 0 ? pack_footprint(uvec2(tiles.xy), size.x) : LARGE;
        instances[index] = Instance(patch_address, run.draw_word, footprint, entry_count);
    }

    bool is_large = all(bvec2(is_seen, !is_small));
    if (wave_any(is_large)) {
        uint window_place = wave_reserve(WORK_WINDOWS, is_large && !is_huge, WINDOWS_PER_GROUP, pass.window_capacity);
        uint huge_place = wave_reserve(WORK_HUGE, is_large && is_huge, 1, pass.huge_capacity);
        if (is_large && !is_huge) {
            queue_window(window_place, index, patch_address, run.draw_word, uvec4(tiles));
        } else if (is_large && huge_place < pass.huge_capacity) {
            huge[huge_place] = Huge(index, pack_position(uvec2(tiles.xy)), pack_position(uvec2(tiles.zw)));
        }
    }
    return entry_count;
}

void main() {
    if (!wave_enter()) {
        return;
    }
    uint start = gl_WorkGroupID.x * pass.chunk;
    uint end = min(start + pass.chunk, pass.instance_count);
    uint entries = 0;
    do {
        entries += set_up(min(start + lane, end - 1), start + lane < end);
        start += lane_count;
    } while (start < end);
    entries = wave_inclusive_sum(entries);
    if (is_last_lane()) {
        chunk_entries[gl_WorkGroupID.x] = entries;
    }
}
