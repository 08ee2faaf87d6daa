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

layout(local_size_x = TILE_SIZE * TILE_SIZE) in;
layout(constant_id = SPEC_FILTER) const uint KIND = FILTER_RESAMPLE;
// A blur is specialised for linear light, because it reads many pixels.
layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;
layout(binding = BIND_ATLAS_TARGET, rgba8) uniform writeonly image2D atlas_target;

// The address of the operation's record. engine/src/patch/offscreen/operations.rs writes it:
//   0     the output's address and its columns of tiles, and the flags
//   1, 2  the views of the two inputs
//   3     where the output's corner is in each input
//   4...  parameters
uint record;
uint flags;

vec4 parameter(uint index) {
    return scene_floats(record + 4 + index);
}

bool has(uint flag) {
    return (flags & flag) != 0;
}

// Outside its view an input is transparent.
vec4 load_stored(uvec4 view, vec2 pixel) {
    vec2 within = clamp(pixel, vec2(0.0), max(view_size(view) - 1.0, 0.0));
    return view.w != 0 && (within == pixel || has(FILTER_CLAMPS)) ? load_view(view, within) : vec4(0.0);
}

vec4 load_input(uint index, vec2 pixel) {
    vec4 color = load_stored(load_scene(record + 1 + index), pixel);
    bool is_light = has(LIGHT_FIRST << index);
    return change_space(is_light ? decode_light(color) : color, is_light, has(LIGHT_WORK));
}

// Parameter 0 has the input's pixels in one of the output's.
vec4 resample(vec2 pixel, vec2 corner) {
    vec2 position = (pixel + 0.5) * parameter(0).xy + corner - 0.5;
    vec4 sum = vec4(0.0);
    for (uint tap = 0; tap < 4; tap++) {
        vec2 texel = floor(position) + vec2(ivec2(tap % 2, tap / 2));
        vec2 weights = 1.0 - abs(position - texel);
        sum += load_input(0, texel) * (weights.x * weights.y);
    }
    return sum;
}

// Parameter 0 has the direction, the standard deviation and the reach.
vec4 blur(vec2 pixel) {
    uvec4 view = load_scene(record + 1);
    vec4 kernel = parameter(0);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (float offset = -kernel.w; offset <= kernel.w; offset++) {
        float weight = exp(-0.5 * offset * offset / (kernel.z * kernel.z));
        vec4 stored = load_stored(view, pixel + kernel.xy * offset);
        sum += (LINEAR ? decode_light(stored) : stored) * weight;
        total += weight;
    }
    return sum / total;
}

vec3 straight(vec4 color) {
    return color.a > 0.0 ? min(color.rgb / color.a, 1.0) : vec3(0.0);
}

// The parameters are the matrix's five columns. Additive paint's light has no straight form, and is mixed on its own.
vec4 apply_matrix(vec4 color) {
    mat4 matrix = mat4(parameter(0), parameter(1), parameter(2), parameter(3));
    vec3 added = max(mat3(matrix) * max(color.rgb - color.a, 0.0), 0.0) * clamp(matrix[3].a, 0.0, 1.0);
    color = clamp(matrix * vec4(straight(color), color.a) + parameter(4), 0.0, 1.0);
    return vec4(min(color.rgb * color.a + added, 1.0), color.a);
}

// Parameter 0 has the Porter-Duff factors. Parameter 1 has the weights of the product and of the destination's
// luminance, a constant to add, and the source's opacity.
vec4 combine(vec4 source, vec4 destination) {
    vec4 factors = parameter(0);
    vec4 extra = parameter(1);
    source *= extra.w;
    vec3 mixed = mix_colors(flags >> FILTER_MIXING_SHIFT, straight(destination), straight(source));
    source.rgb += (mixed - straight(source)) * source.a * destination.a;
    float luminance = dot(destination.rgb, vec3(0.2125, 0.7154, 0.0721));
    vec4 color = source * (factors.x + factors.y * destination.a + extra.x * destination + extra.y * luminance)
        + destination * (factors.z + factors.w * source.a) + extra.z;
    color = clamp(color, 0.0, 1.0);
    return has(FILTER_LIMITS) ? min(color, color.a) : color;
}

void main() {
    // The outputs of a batch follow one another in the atlas.
    uint address = pass.first_address + gl_WorkGroupID.x;
    uint low = 0;
    for (uint high = pass.region_count - 1; low < high;) {
        uint middle = (low + high + 1) / 2;
        bool is_reached = int(load_scene(pass.regions + middle * FILTER_TEXELS).x) <= int(address);
        low = is_reached ? middle : low;
        high = is_reached ? high : middle - 1;
    }
    record = pass.regions + low * FILTER_TEXELS;
    uvec4 header = load_scene(record);
    flags = header.z;
    uvec2 in_tile = uvec2(gl_LocalInvocationID.x % TILE_SIZE, gl_LocalInvocationID.x / TILE_SIZE);
    vec2 pixel = vec2(uvec2((address - header.x) % header.y, (address - header.x) / header.y) * TILE_SIZE + in_tile);
    vec4 corners = scene_floats(record + 3);

    vec4 color;
    if (KIND == FILTER_RESAMPLE) {
        color = resample(pixel, corners.xy);
    } else if (KIND == FILTER_BLUR) {
        color = blur(pixel + corners.xy);
    } else if (KIND == FILTER_MATRIX) {
        color = apply_matrix(load_input(0, pixel + corners.xy));
    } else {
        color = combine(load_input(0, pixel + corners.xy), load_input(1, pixel + corners.zw));
    }
    color = change_space(color, has(LIGHT_WORK), has(LIGHT_OUTPUT));
    imageStore(atlas_target, atlas_corner(address) + ivec2(in_tile), has(LIGHT_OUTPUT) ? encode_light(color) : color);
}
