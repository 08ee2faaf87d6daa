// The rarer filter operations. engine/src/patch/offscreen/effects.rs writes their tables, whose address `table` is.
//
// Each function gives one premultiplied pixel of the output. `at` is where that is in the first input.

#include "lighting.glsl"
#include "noise.glsl"

vec4 first_input(vec2 pixel) {
    return load_input(operation.inputs[0], LIGHT_FIRST, pixel);
}

vec4 premultiplied(vec4 color) {
    color = clamp(color, 0.0, 1.0);
    return vec4(color.rgb * color.a, color.a);
}

float component_of(vec4 four, uint index) {
    vec2 two = index < 2 ? four.xy : four.zw;
    return index % 2 == 0 ? two.x : two.y;
}

// One of a list of numbers that are stored four to a texel.
float load_number(uint list, uint index) {
    return component_of(scene_floats(list + index / 4), index % 4);
}

// The greatest or the least along one axis, of pixels that are a stride apart, up to the reach on each side.
vec4 morph(uint table, vec2 at) {
    vec4 numbers = scene_floats(table);
    vec2 direction = numbers.xy;
    float stride_px = numbers.z;
    float reach_px = numbers.w;
    float taps = ceil(reach_px / stride_px);
    // The least is the greatest of the negatives.
    float sign = operation.kind == FILTER_DILATE ? 1.0 : -1.0;
    vec4 extreme = vec4(-1.0);
    for (float tap = -taps; tap <= taps; tap++) {
        extreme = max(extreme, sign * first_input(at + direction * clamp(tap * stride_px, -reach_px, reach_px)));
    }
    return sign * extreme;
}

// The table has a texel for each component's function, and then the values of those that are lists.
vec4 transfer(uint table, vec2 at) {
    vec4 color = first_input(at);
    color.rgb = straight(color);
    [[dont_unroll]] for (uint component = 0; component < 4; component++) {
        uvec4 words = load_scene(table + component);
        uint kind = words.x;
        vec3 numbers = uintBitsToFloat(words.yzw);
        float value = color.x;
        if (kind == TRANSFER_POWER) {
            value = numbers.x * min(pow(max(value, 1e-30), numbers.y), 1e30) + numbers.z;
        } else {
            float first = numbers.x;
            float last = numbers.y - 1.0;
            // The nudge keeps a component that is just at a step, such as 1/5 of 255, from being rounded below it.
            float position = kind == TRANSFER_RAMP ? value * last : min(floor(value * numbers.y + 1e-4), last);
            uvec2 indices = uvec2(whole(first + min(floor(position) + vec2(0.0, 1.0), last)));
            value = mix(load_number(table + 4, indices.x), load_number(table + 4, indices.y), fract(position));
        }
        color = vec4(color.yzw, value);
    }
    return premultiplied(color);
}

// The table has the offset of the first weight, the number of columns and the bias; the number of weights and whether
// alpha is kept; and then the weights.
vec4 convolve(uint table, vec2 at) {
    vec4 numbers = scene_floats(table);
    vec2 first_offset = numbers.xy;
    float columns = numbers.z;
    float bias = numbers.w;
    uvec2 words = load_scene(table + 1).xy;
    bool keeps_alpha = words.y != 0;
    vec4 sum = vec4(0.0);
    vec2 cell = vec2(0.0);
    float own_alpha = 0.0;
    for (uint index = 0; index < words.x; index++) {
        vec4 color = first_input(at + first_offset + cell);
        own_alpha = cell == -first_offset ? color.a : own_alpha;
        sum += vec4(keeps_alpha ? straight(color) : color.rgb, color.a) * load_number(table + 2, index);
        cell = cell.x + 1.0 < columns ? cell + vec2(1.0, 0.0) : vec2(0.0, cell.y + 1.0);
    }
    if (keeps_alpha) {
        return premultiplied(vec4(sum.rgb + bias, own_alpha));
    }
    float alpha = clamp(sum.a + bias, 0.0, 1.0);
    return vec4(clamp(sum.rgb + bias * alpha, 0.0, alpha), alpha);
}

// The table has the corner and the size of the part of the input that goes on, and then one of the WRAP_ modes.
vec2 extended_from(uint table, vec2 at) {
    vec4 part = scene_floats(table);
    uint mode = load_scene(table + 1).x;
    return part.xy + vec2(wrap(at.x - part.x, part.z, mode), wrap(at.y - part.y, part.w, mode));
}

// The table has how far each of two components of the second input moves a pixel, and then which those are.
vec2 displacement(uint table, vec2 pixel) {
    vec4 moves = scene_floats(table);
    uvec2 channels = load_scene(table + 1).xy;
    vec4 map = load_input(operation.inputs[1], LIGHT_SECOND, pixel + operation.corners[1]);
    map = vec4(straight(map), map.a) - 0.5;
    return moves.xy * component_of(map, channels.x) + moves.zw * component_of(map, channels.y);
}

vec4 apply_effect(uint table, vec2 pixel) {
    vec2 at = pixel + operation.corners[0];
    switch (operation.kind) {
        case FILTER_DILATE:
        case FILTER_ERODE: return morph(table, at);
        case FILTER_TRANSFER: return transfer(table, at);
        case FILTER_CONVOLVE: return convolve(table, at);
        case FILTER_EXTEND: return first_input(extended_from(table, at));
        case FILTER_DISPLACE: return bilinear(at + displacement(table, pixel));
        case FILTER_NOISE: return premultiplied(noise_at(table, at));
        default: return shine(load_lighting(table), at);
    }
}
