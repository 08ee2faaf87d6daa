#version 450
// Runs a batch of filter operations of one kind, none of which reads what another writes.
//
// Reads:  the operations' records, which `pass.regions` has, and their inputs in the atlas.
// Writes: a surface in the atlas for each operation.
// One workgroup is one tile of an output, and one invocation one pixel.

#include "pass.glsl"
#include "../encode/color.glsl"
#include "../encode/atlas.glsl"
#include "blend_modes.glsl"
#include "operation.glsl"
#include "regions.glsl"

layout(local_size_x = TILE_SIZE * TILE_SIZE) in;
layout(constant_id = SPEC_FILTER) const uint KIND = FILTER_RESAMPLE;
// A blur is specialised for linear light, because it reads many pixels.
layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;
layout(binding = BIND_ATLAS_TARGET, rgba8) uniform writeonly image2D atlas_target;

// The operation that this workgroup's tile belongs to.
OperationRecord operation;

bool has(uint flag) {
    return (operation.flags & flag) != 0;
}

// Outside its view an input is transparent.
vec4 load_stored(AtlasView view, vec2 pixel) {
    vec2 within = clamp(pixel, vec2(0.0), max(view.size - 1.0, 0.0));
    return view.size != vec2(0.0) && (within == pixel || has(FILTER_CLAMPS)) ? view_pixel(view, within) : vec4(0.0);
}

// A pixel of an input, in the space that the operation works in. `light_flag` is that input's LIGHT_ flag.
vec4 load_input(AtlasView view, uint light_flag, vec2 pixel) {
    vec4 color = load_stored(view, pixel);
    return change_space(has(light_flag) ? decode_light(color) : color, has(light_flag), has(LIGHT_WORK));
}

vec4 resample(Resampling resampling, vec2 pixel) {
    vec2 position = (pixel + 0.5) * resampling.step + operation.corners[0] - 0.5;
    vec4 sum = vec4(0.0);
    for (uint tap = 0; tap < 4; tap++) {
        vec2 texel = floor(position) + vec2(ivec2(tap % 2, tap / 2));
        vec2 weights = 1.0 - abs(position - texel);
        sum += load_input(operation.inputs[0], LIGHT_FIRST, texel) * (weights.x * weights.y);
    }
    return sum;
}

vec4 apply_blur(Blur blur, vec2 centre) {
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (float offset = -blur.reach_px; offset <= blur.reach_px; offset++) {
        float weight = exp(-0.5 * offset * offset / (blur.sigma_px * blur.sigma_px));
        vec4 stored = load_stored(operation.inputs[0], centre + blur.direction * offset);
        sum += (LINEAR ? decode_light(stored) : stored) * weight;
        total += weight;
    }
    return sum / total;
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

void main() {
    uint address = pass.first_address + gl_WorkGroupID.x;
    operation = load_operation(find_region(address, FILTER_TEXELS));
    uvec2 in_tile = uvec2(gl_LocalInvocationID.x % TILE_SIZE, gl_LocalInvocationID.x / TILE_SIZE);
    vec2 pixel = vec2(tile_in_surface(address - operation.first_address, operation.columns) * TILE_SIZE + in_tile);
    vec2 in_first = pixel + operation.corners[0];

    vec4 color;
    if (KIND == FILTER_RESAMPLE) {
        color = resample(load_resampling(operation.parameters), pixel);
    } else if (KIND == FILTER_BLUR) {
        color = apply_blur(load_blur(operation.parameters), in_first);
    } else if (KIND == FILTER_MATRIX) {
        color = apply_matrix(load_color_matrix(operation.parameters), load_input(operation.inputs[0], LIGHT_FIRST, in_first));
    } else {
        vec4 source = load_input(operation.inputs[0], LIGHT_FIRST, in_first);
        vec4 destination = load_input(operation.inputs[1], LIGHT_SECOND, pixel + operation.corners[1]);
        color = combine(load_combination(operation.parameters), source, destination);
    }
    color = change_space(color, has(LIGHT_WORK), has(LIGHT_OUTPUT));
    imageStore(atlas_target, atlas_corner(address) + ivec2(in_tile), has(LIGHT_OUTPUT) ? encode_light(color) : color);
}
