// The sampling stage but for its warp, which the including shader defines.

#include "tree.glsl"

layout(local_size_x = TILE_SIZE * TILE_SIZE) in;
layout(constant_id = SPEC_SAMPLES) const uint SAMPLES = 16;
layout(constant_id = SPEC_WARPED) const bool WARPED = true;
layout(constant_id = SPEC_QUADS) const uint QUADS = 2;
layout(constant_id = SPEC_PHASE) const uint PHASE = PHASE_ALL;
layout(binding = BIND_SHARES, std430) buffer Shares { uvec2 shares[]; };

#include "../encode/color.glsl"
#include "shares.glsl"

const bool PER_SAMPLE = KERNEL != KERNEL_BOX && PHASE != PHASE_FLAT;

#include "walk.glsl"

// The point of the scene that a point of the target shows, both in pixels. For nothing, any point beyond 1e30.
vec2 warp(vec2 pixel, vec4 parameters[3]);

// The filter's weights at `offset` into a unit area, for each of the area's shares.
vec4 share_weights(float offset) {
    vec2 near = vec2(1.0 - offset, offset);
    if (KERNEL == KERNEL_TENT) {
        return vec4(near.yx, 0.0, 0.0);
    }
    vec2 inner = KERNEL == KERNEL_MITCHELL ? bicubic_weights(near) : (0.5 * near - 1.0) * near * near + 2.0 / 3.0;
    vec2 outer = KERNEL == KERNEL_MITCHELL ? bicubic_weights(near + 1.0) : near.yx * near.yx * near.yx / 6.0;
    return vec4(outer.x, inner, outer.y);
}

// Weights what the batch that starts at the quad `first` differs from `base` by.
void add_shares(uint first, vec4 base, inout vec4 sums[BASE_SHARE]) {
    vec4 across[BATCH];
    vec4 down[BATCH];
    [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
        vec4 xs, ys;
        sample_offsets(first + quad, SAMPLES, xs, ys);
        [[unroll]] for (uint i = 0; i < 4; i++) {
            across[4 * quad + i] = share_weights(xs[i]);
            down[4 * quad + i] = share_weights(ys[i]);
            sample_colors[4 * quad + i] = min(sample_colors[4 * quad + i], 1.0) - (i < SAMPLES ? base : vec4(0.0));
        }
    }
    [[unroll]] for (uint column = 0; column < SUPPORT; column++) {
        [[unroll]] for (uint channel = 0; channel < 4; channel++) {
            vec4 by_row = vec4(0.0);
            [[unroll]] for (uint i = 0; i < BATCH; i++) {
                by_row += down[i] * (sample_colors[i][channel] * across[i][column]);
            }
            [[unroll]] for (uint row = 0; row < SUPPORT; row++) {
                sums[row * SUPPORT + column][channel] += by_row[row];
            }
        }
    }
}

shared uint queued_count;
shared uint first_queued;

// Queues the areas that want it, with one addition to the queue's length for the whole workgroup.
void queue_area(uvec2 area, bool is_wanted) {
    if (gl_LocalInvocationID.x == 0) {
        queued_count = 0;
    }
    barrier();
    uint rank = is_wanted ? atomicAdd(queued_count, 1) : 0;
    barrier();
    if (gl_LocalInvocationID.x == 0 && queued_count != 0) {
        first_queued = atomicAdd(queue.count, queued_count);
        atomicMax(queue.groups, (first_queued + queued_count - 1) / gl_WorkGroupSize.x + 1);
    }
    barrier();
    if (is_wanted) {
        shares[queue_address(first_queued + rank)] = area;
    }
}

void main() {
    // Neighbouring invocations make compact groups, which most often share a leaf.
    uint id = gl_LocalInvocationID.x;
    uvec2 area = gl_WorkGroupID.xy * TILE_SIZE + uvec2(id & 3 | id >> 1 & 4, (id >> 2 & 1 | id >> 3 & 6) + tree.step);
    if (PHASE == PHASE_QUEUED) {
        area = gl_GlobalInvocationID.x < queue.count ? shares[queue_address(gl_GlobalInvocationID.x)] : uvec2(~0u);
    }
    // In the phase that fills the queue, every invocation must reach its barriers.
    bool is_present = area.x < tree.target_px.x + SUPPORT - 1 && area.y < tree.end_row;
    if (PHASE != PHASE_FLAT && !is_present) {
        return;
    }
    // Without a warp, tree space is that of the areas, and an area is within one leaf.
    vec2 corner = vec2(ivec2(area)) - (WARPED ? float(SUPPORT - 1) / 2.0 : 0.0);
    vec2 centre = corner + 0.5;
    float detail_bias = 0.0;
    Leaf leaf;
    if (WARPED) {
        centre = warp(corner + 0.5, tree.warp_parameters);
        vec2 across = warp(corner + vec2(1.5, 0.5), tree.warp_parameters) - centre;
        vec2 down = warp(corner + vec2(0.5, 1.5), tree.warp_parameters) - centre;
        detail_bias = log2(max(length(across), length(down)));
    } else {
        leaf = find_leaf(is_present ? corner : vec2(0.0));
    }
    if (PHASE == PHASE_FLAT) {
        queue_area(area, is_present && !leaf.is_flat);
        if (!is_present || !leaf.is_flat) {
            return;
        }
    }
    // In a flat leaf, one batch is as good as all.
    uint count = !WARPED && leaf.is_flat ? min(SAMPLES, BATCH) : SAMPLES;
    vec4 base = vec4(0.0);

    vec4 sums[BASE_SHARE];
    [[unroll]] for (uint share = 0; share < BASE_SHARE; share++) {
        sums[share] = vec4(0.0);
    }
    uint batches_done = 0;
    [[dont_unroll]] for (uint first = 0; 4 * first < count; first += QUADS) {
        vec4 present[QUADS];
        [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
            present[quad] = SAMPLES < 4 ? samples_present(quad, SAMPLES) : vec4(1.0);
            sample_offsets(first + quad, SAMPLES, sample_xs[quad], sample_ys[quad]);
            sample_xs[quad] += corner.x;
            sample_ys[quad] += corner.y;
        }
        [[unroll]] for (uint i = 0; i < BATCH; i++) {
            sample_colors[i] = vec4(0.0);
            if (WARPED) {
                vec2 point = warp(vec2(sample_xs[i / 4][i % 4], sample_ys[i / 4][i % 4]), tree.warp_parameters);
                sample_xs[i / 4][i % 4] = point.x;
                sample_ys[i / 4][i % 4] = point.y;
            }
        }
        if (WARPED) {
            walk_by_cell(present, tree.region, centre, detail_bias);
        } else {
            walk_leaf(leaf, present, centre, 0.0);
        }
        // Additive paint can take a colour beyond what a share holds.
        base = first == 0 ? min(color_sum / float(min(SAMPLES, BATCH)), 1.0) : base;
        if (PER_SAMPLE) {
            add_shares(first, base, sums);
        }
        batches_done++;
        if (4 * (first + QUADS) >= count) {
            break;
        }
    }

    if (is_cut_short || batches_done * BATCH < count) {
        atomicOr(overflow, 1);
    }
    if (KERNEL == KERNEL_BOX) {
        store_pixel(area, color_sum / float(count));
        return;
    }
    uvec2 words[BASE_SHARE];
    uvec2 any_bits = uvec2(0);
    [[unroll]] for (uint share = 0; share < BASE_SHARE; share++) {
        words[share] = pack_fixed(sums[share] / float(count), SHARE_RANGE);
        any_bits |= words[share];
    }
    bool has_shares = PER_SAMPLE && any_bits != uvec2(0);
    shares[share_address(area, BASE_SHARE)] = pack_fixed(base, SHARE_RANGE) & uvec2(~1u, ~0u) | uvec2(has_shares, 0);
    // Most subgroups store none. lavapipe would run all the stores of a branch, and of a loop it runs only the first.
    [[dont_unroll]] for (uint row = 0; row < (has_shares ? SUPPORT : 0); row++) {
        [[unroll]] for (uint share = 0; share < BASE_SHARE; share++) {
            if (share < SUPPORT) {
                shares[share_address(area, row * SUPPORT + share)] = words[share];
            }
            words[share] = words[(share + SUPPORT) % BASE_SHARE];
        }
        if (row + 1 == SUPPORT) {
            break;
        }
    }
}
