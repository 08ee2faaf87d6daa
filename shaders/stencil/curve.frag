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
layout(location = 0) flat in uint draw;
layout(location = 1) flat in uint curve_address;

// In sixteenths of a pixel, four bits each.
vec2 sample_location(uint index) {
    uvec2 words = SAMPLES == 1 ? uvec2(0x8, 0x8) : SAMPLES == 2 ? uvec2(0x4C, 0x4C) : SAMPLES == 4 ? uvec2(0xA2E6, 0xEA62)
        : SAMPLES == 8 ? uvec2(0xFB135D79, 0x1F7D39B5) : index < 8 ? uvec2(0xBDA3C579, 0x3BD67A59) : uvec2(0x1EF02486, 0x0F48C21E);
    return vec2(words >> (index % 8 * 4) & 15) / 16.0;
}

// A curve as an affine map to the look-up texture, whose coordinates (s, t) run from 0 to 1.
struct MappedCurve {
    vec2 start;
    // The gradients of s and of t.
    vec2 s_row;
    vec2 t_row;
    vec2 start_in_texture;
    // 1 for the channel that has this kind of curve, and 0 for the others.
    vec4 channel_weights;
};

MappedCurve load_mapped_curve(uint address) {
    vec4 first = uintBitsToFloat(load_curve_texel(address));
    vec4 second = uintBitsToFloat(load_curve_texel(address + 1));
    return MappedCurve(first.xy, first.zw, second.xy, second.zw, uintBitsToFloat(load_curve_texel(address + 2)));
}

bool is_kept_by_texture(MappedCurve curve, AtlasView table, vec2 point) {
    vec2 place = curve.start_in_texture + (point - curve.start) * mat2(curve.s_row, curve.t_row);
    return dot(view_pixel(table, clamp(floor(place * table.size), vec2(0.0), table.size - 1.0)), curve.channel_weights) > 0.5;
}

void main() {
    MeshPlacement placement = load_placement(draw);
    // The record is one of these two, and the code for the other is compiled out.
    Curve curve = load_curve(curve_address);
    MappedCurve mapped = load_mapped_curve(curve_address);
    curve.top -= placement.anchor;
    mapped.start -= placement.anchor;
    int mask = 0;
    [[unroll]] for (uint index = 0; index < SAMPLES; index++) {
        vec3 image = apply_matrix(placement.shape_from_pixel, floor(gl_FragCoord.xy) - view.origin_px + sample_location(index));
        vec2 point = image.xy / image.z;
        // The scene starts with the view of the look-up texture.
        bool is_kept = LOOK_UP ? is_kept_by_texture(mapped, load_view(0), point) : curve_has_on_right(curve, point) == curve.chord_on_right;
        mask |= int(is_kept) << index;
    }
    if (mask == 0) {
        discard;
    }
    gl_SampleMask[0] = mask;
}
