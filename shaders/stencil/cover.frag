#version 450
// Stencil, second step: the paint of a pixel that has samples inside the path.
//
// Reads:  the draw's paint.
// Writes: one premultiplied colour, in the target's encoding.
// One invocation is one pixel.

#include "stencil.glsl"
#include "../encode/color.glsl"
#include "../backend/target.glsl"
#include "../encode/atlas.glsl"

layout(early_fragment_tests) in;
layout(constant_id = SPEC_GRADIENTS) const bool GRADIENTS = true;
layout(constant_id = SPEC_RICH_PAINTS) const bool RICH_PAINTS = true;

const uint PIXELS = 1;
const vec2 PIXEL_STEP = vec2(0.0);

#include "../encode/paint.glsl"

layout(location = 0) flat in uint draw_word;
layout(location = 0) out vec4 color;

void main() {
    vec4 paint[PIXELS];
    evaluate_paint(load_paint(draw_word), floor(gl_FragCoord.xy) - view.origin_px, 0.0, GRADIENTS, paint);
    color = for_target(LINEAR ? encode_light(paint[0]) : paint[0], view.white, view.opacity);
}
