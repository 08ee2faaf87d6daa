#version 450
// Runs a batch of filter operations, none of which reads what another writes.
//
// Reads:  the operations' records, which `pass.regions` has, and their inputs in the atlas.
// Writes: a surface in the atlas for each operation.
// One workgroup is some tiles of one output, and one invocation a line of pixels across a tile. A blur's line runs
// along it, so that a pixel is read once for all eight.

#include "pass.glsl"
#include "../encode/color.glsl"
#include "../encode/atlas.glsl"
#include "../encode/wrap.glsl"
#include "blend_modes.glsl"
#include "operation.glsl"
#include "regions.glsl"

layout(constant_id = SPEC_REPERTOIRE) const uint REPERTOIRE = REPERTOIRE_COLORS;
const bool HAS_COLORS = REPERTOIRE >= REPERTOIRE_COLORS;
const bool HAS_EFFECTS = REPERTOIRE >= REPERTOIRE_EFFECTS;

layout(local_size_x = FILTER_GROUP_TILES * TILE_SIZE) in;
layout(binding = BIND_ATLAS_TARGET, rgba8) uniform writeonly image2D atlas_target;

// The operation that this invocation's tile belongs to, and the tile's corner in the output and in the atlas.
OperationRecord operation;
vec2 tile_px;
ivec2 tile_texel;

bool has(uint flag) {
    return (operation.flags & flag & (HAS_COLORS ? ~0u : FILTER_ALPHA)) != 0;
}

// Outside its view an input is transparent.
vec4 load_stored(AtlasView view, vec2 pixel) {
    vec2 clamped = greater(lesser(pixel.xyxy, view.size.xyxy - 1.0), vec4(0.0)).xy;
    return view_pixel_or_clear(view, has(FILTER_CLAMPS) ? clamped : pixel);
}

// A pixel of an input, in the space that the operation works in. `light_flag` is that input's LIGHT_ flag.
vec4 load_input(AtlasView view, uint light_flag, vec2 pixel) {
    vec4 color = load_stored(view, pixel);
    return change_space(has(light_flag) ? decode_light(color) : color, has(light_flag), has(LIGHT_WORK));
}

// The first input between its pixels, whose centres are at whole positions.
vec4 bilinear(vec2 position) {
    vec4 sum = vec4(0.0);
    for (uint tap = 0; tap < 4; tap++) {
        vec2 texel = floor(position) + vec2(ivec2(tap % 2, tap / 2));
        vec2 weights = 1.0 - abs(position - texel);
        sum += load_input(operation.inputs[0], LIGHT_FIRST, texel) * (weights.x * weights.y);
    }
    return sum;
}

// The average of a box of the input's pixels.
vec4 shrink(Resampling resampling, vec2 pixel) {
    vec2 corner = pixel * resampling.step + operation.corners[0];
    vec4 sum = vec4(0.0);
    // See "Loops" in pass.glsl for why this has two exits.
    for (vec2 offset = vec2(0.0); offset.y < resampling.step.y;) {
        sum += load_input(operation.inputs[0], LIGHT_FIRST, corner + offset);
        offset = offset.x + 1.0 < resampling.step.x ? offset + vec2(1.0, 0.0) : vec2(0.0, offset.y + 1.0);
        if (offset.y >= resampling.step.y) {
            break;
        }
    }
    return sum / (resampling.step.x * resampling.step.y);
}

// Blurs one line of the tile. Its input and its output are in the space that it works in.
void blur_line(Blur blur, float line, bool is_alpha) {
    vec2 first = blur.direction.yx * line;
    // `weights[i]` is that of the pixel being read in the line's pixel i. They move along by one for each pixel read.
    float weights[TILE_SIZE];
    vec4 sums[TILE_SIZE];
    [[unroll]] for (uint i = 0; i < TILE_SIZE; i++) {
        weights[i] = 0.0;
        sums[i] = vec4(0.0);
    }
    float weight = blur.first_weight;
    float ratio = blur.first_ratio;
    float last = blur.reach_px + float(TILE_SIZE - 1);
    // See "Loops" in pass.glsl for why this has two exits.
    for (float offset = -blur.reach_px; offset <= last; offset++) {
        [[unroll]] for (uint i = TILE_SIZE - 1; i > 0; i--) {
            weights[i] = weights[i - 1];
        }
        weights[0] = weight;
        weight = offset < blur.reach_px ? weight * ratio : 0.0;
        ratio *= offset < blur.reach_px ? blur.ratio_change : 1.0;
        vec4 color = load_stored(operation.inputs[0], tile_px + operation.corners[0] + first + blur.direction * offset);
        if (!is_alpha && has(LIGHT_WORK)) {
            color = decode_light(color);
        }
        [[unroll]] for (uint i = 0; i < TILE_SIZE; i++) {
            sums[i] += color * weights[i];
        }
        if (offset >= last) {
            break;
        }
    }
    [[unroll]] for (uint i = 0; i < TILE_SIZE; i++) {
        vec4 color = is_alpha ? vec4(vec3(0.0), sums[i].a) : has(LIGHT_WORK) ? encode_light(sums[i]) : sums[i];
        imageStore(atlas_target, tile_texel + whole(first + blur.direction * float(i)), color);
    }
}

vec3 straight(vec4 color) {
    return color.a > 0.0 ? min(color.rgb / color.a, 1.0) : vec3(0.0);
}

// Additive paint's light has no straight form, and is mixed on its own.
vec4 apply_matrix(ColorMatrix matrix, vec4 color) {
    vec3 added = max(mat3(matrix.columns) * max(color.rgb - color.a, 0.0), 0.0) * clamp(matrix.columns[3].a, 0.0, 1.0);
    color = clamp(matrix.columns * vec4(straight(color), color.a) + matrix.offset, 0.0, 1.0);
    return vec4(min(color.rgb * color.a + added, 1.0), color.a);
}

vec4 combine(Combination weights, vec4 source, vec4 destination) {
    source *= weights.source_opacity;
    vec3 mixed = mix_colors(operation.flags >> FILTER_MIXING_SHIFT, straight(destination), straight(source));
    source.rgb += (mixed - straight(source)) * source.a * destination.a;
    float luminance = dot(destination.rgb, vec3(0.2125, 0.7154, 0.0721));
    vec4 of_source = weights.source + weights.source_by_alpha * destination.a + weights.product * destination
        + weights.source_by_luminance * luminance;
    float of_destination = weights.destination + weights.destination_by_alpha * source.a;
    vec4 color = clamp(source * of_source + destination * of_destination + weights.constant, 0.0, 1.0);
    return has(FILTER_LIMITS) ? min(color, color.a) : color;
}

#include "effects.glsl"

// Makes one column of the tile, for any kind but a blur.
void make_column(float column) {
    Resampling resampling = load_resampling(operation.parameters);
    Combination weights = load_combination(operation.parameters);
    float row = 0.0;
    [[dont_unroll]] do {
        vec2 pixel = tile_px + vec2(column, row);
        vec4 color;
        if (HAS_EFFECTS && operation.kind >= FILTER_DILATE) {
            color = apply_effect(load_scene(operation.parameters).x, pixel);
        } else if (HAS_COLORS && operation.kind == FILTER_RESAMPLE) {
            color = bilinear((pixel + 0.5) * resampling.step + operation.corners[0] - 0.5);
        } else if (!HAS_COLORS || operation.kind == FILTER_SHRINK) {
            color = shrink(resampling, pixel);
            color.rgb = HAS_COLORS ? color.rgb : vec3(0.0);
        } else {
            color = load_input(operation.inputs[0], LIGHT_FIRST, pixel + operation.corners[0]);
            if (operation.kind == FILTER_MATRIX) {
                color = apply_matrix(load_color_matrix(operation.parameters), color);
            } else {
                color = combine(weights, color, load_input(operation.inputs[1], LIGHT_SECOND, pixel + operation.corners[1]));
            }
        }
        color = change_space(color, has(LIGHT_WORK), has(LIGHT_OUTPUT));
        imageStore(atlas_target, tile_texel + whole(vec2(column, row)), has(LIGHT_OUTPUT) ? encode_light(color) : color);
    } while (++row < float(TILE_SIZE));
}

void main() {
    uint group = pass.first_index + gl_WorkGroupID.x;
    operation = load_operation(find_region(group, FILTER_TEXELS));
    uint tiles_before = (group - operation.first_group) * FILTER_GROUP_TILES + gl_LocalInvocationID.x / TILE_SIZE;
    uvec2 tile = tile_in_surface(tiles_before, operation.tiles.x);
    if (tile.y >= operation.tiles.y) {
        return;
    }
    tile_px = vec2(ivec2(tile * TILE_SIZE));
    tile_texel = atlas_corner(operation.address + tiles_before);
    float line = float(int(gl_LocalInvocationID.x % TILE_SIZE));
    // With a constant for its kind, the copy of the blur that is for alpha keeps no colours.
    if (operation.kind != FILTER_BLUR) {
        make_column(line);
    } else if (!HAS_COLORS || has(FILTER_ALPHA)) {
        blur_line(load_blur(operation.parameters), line, true);
    } else {
        blur_line(load_blur(operation.parameters), line, false);
    }
}
