#version 450
// Stencil, first step: keeps the samples of a curve's triangle that are between the curve and its chord.
//
// Positions come from the fragment's coordinates and not from interpolation, so two shapes that share a curve agree.
//
// Reads:  the draw and the curve. With the look-up texture, a curve is a map to that, and the atlas is read too.
// Writes: the sample mask.
// One invocation is one pixel, with all its samples. They are at Vulkan's standard locations.

#include "stencil.glsl"
#include "../geometry/curve.glsl"
#include "../encode/color.glsl"
#include "../encode/atlas.glsl"

layout(constant_id = SPEC_SAMPLES) const uint SAMPLES = 1;
layout(constant_id = SPEC_LOOK_UP) const bool LOOK_UP = false;
layout(location = 0) flat in uvec2 addresses;

// In sixteenths of a pixel, four bits each.
vec2 sample_location(uint index) {
    uvec2 words = SAMPLES == 1 ? uvec2(0x8, 0x8) : SAMPLES == 2 ? uvec2(0x4C, 0x4C) : SAMPLES == 4 ? uvec2(0xA2E6, 0xEA62)
        : SAMPLES == 8 ? uvec2(0xFB135D79, 0x1F7D39B5) : index < 8 ? uvec2(0xBDA3C579, 0x3BD67A59) : uvec2(0x1EF02486, 0x0F48C21E);
    return vec2(words >> (index % 8 * 4) & 15) / 16.0;
}

void main() {
    uvec4 draw = load_scene(addresses.x);
    Curve curve = load_curve(addresses.y);
    curve.top -= uintBitsToFloat(draw.xy);
    int mask = 0;
    [[unroll]] for (uint index = 0; index < SAMPLES; index++) {
        vec3 image = apply_matrix(draw.z, floor(gl_FragCoord.xy) - view.origin_px + sample_location(index));
        vec2 point = image.xy / image.z;
        bool is_kept;
        if (LOOK_UP) {
            // The record has the start's place in the texture, the gradients of the two coordinates, and the channel.
            vec2 place = curve.k_corner.xy + (point - curve.top) * mat2(curve.v_row, curve.inverse_height, curve.corner_depth);
            uvec4 table = load_scene(0);
            vec4 texel = load_view(table, clamp(floor(place * view_size(table)), vec2(0.0), view_size(table) - 1.0));
            is_kept = dot(texel.rgb, curve.k_ends) > 0.5;
        } else {
            is_kept = curve_has_on_right(curve, point) == curve.chord_on_right;
        }
        mask |= int(is_kept) << index;
    }
    if (mask == 0) {
        discard;
    }
    gl_SampleMask[0] = mask;
}
