// Samples a scene as a texture, from any shader stage. Define CPATCH_SET, the number of the descriptor set, first.

#extension GL_EXT_control_flow_attributes : require

#include "constants.glsl"

layout(set = CPATCH_SET, binding = 0, std430) readonly buffer SceneBlock { uvec4 texels[]; } scene_block;
layout(set = CPATCH_SET, binding = 1, std430) readonly buffer SegmentBlock { uvec4 texels[]; } segment_block;
layout(set = CPATCH_SET, binding = 2, std430) readonly buffer NodeBlock { uvec2 texels[]; } node_block;

#define ATLAS_BINDING set = CPATCH_SET, binding = 3
#define load_curve_texel load_segment

uvec4 load_scene(uint index) {
    return scene_block.texels[index];
}

uvec4 load_segment(uint index) {
    return segment_block.texels[index];
}

uvec2 load_node_words(uint index) {
    return node_block.texels[index];
}

const uint QUADS = 2;
const bool PER_SAMPLE = false;
const uint RICHNESS = RICHNESS_ALL;
bool LINEAR;

#include "../encode/color.glsl"
#include "../encode/scene.glsl"
#include "../geometry/curve.glsl"
#include "finished.glsl"
#include "walk.glsl"

// The premultiplied mean of the scene over a parallelogram about `uv`, whose sides are `across` and `down`.
vec4 texture_grad(vec2 uv, vec2 across, vec2 down) {
    TextureSettings settings = load_texture_settings();
    vec2 size = settings.size;
    LINEAR = settings.is_linear;
    color_sum = vec4(0.0);
    steps_taken = 0;
    across *= size;
    down *= size;
    vec2 centre = uv * size;
    for (uint first = 0; 4 * first < settings.samples; first += QUADS) {
        vec4 present[QUADS];
        [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
            vec4 xs, ys;
            sample_offsets(first + quad, settings.samples, xs, ys);
            present[quad] = samples_present(first + quad, settings.samples);
            sample_xs[quad] = centre.x + ((xs - 0.5) * across.x + (ys - 0.5) * down.x);
            sample_ys[quad] = centre.y + ((xs - 0.5) * across.y + (ys - 0.5) * down.y);
        }
        walk_by_cell(present, vec4(0.0, 0.0, size), centre, log2(max(length(across), length(down))));
        if (4 * (first + QUADS) >= settings.samples) {
            break;
        }
    }
    return color_sum / float(settings.samples);
}

// The same over a fragment's own pixel. As for `texture`, the call must be in uniform control flow.
#define texture_at(uv) texture_grad(uv, dFdx(uv), dFdy(uv))
