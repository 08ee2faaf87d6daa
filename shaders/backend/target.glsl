// Colours for the host's target.
//
// The blend unit works on the target's values, which may not be the space that the colour was blended in. Colour and
// alpha are chosen so that the result is right over black and, in luminance, over white.

layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;
layout(constant_id = SPEC_ENCODING) const uint ENCODING = ENCODING_SRGB;

const vec3 LUMINANCE = vec3(0.2126, 0.7152, 0.0722);
const mat3 BT2020_FROM_BT709 = mat3(0.6274, 0.0691, 0.0164, 0.3293, 0.9195, 0.0880, 0.0433, 0.0114, 0.8956);

// SMPTE ST 2084, from light in units of 10,000 nits.
vec3 pq_from_linear(vec3 light) {
    vec3 power = pow(light, vec3(2610.0 / 16384.0));
    return pow((107.0 + 2413.0 * power) / (128.0 + 2392.0 * power), vec3(2523.0 / 32.0));
}

vec3 target_from_linear(vec3 light) {
    return ENCODING == ENCODING_SRGB ? srgb_from_linear(light)
        : ENCODING == ENCODING_PQ ? pq_from_linear(BT2020_FROM_BT709 * light) : light;
}

// `color` is encoded as a layer's pixels are, and `white` is what its white is in the target's linear units. `opacity`
// fades it in the space that it was blended in, as a group's opacity would.
vec4 for_target(vec4 color, float white, float opacity) {
    color *= vec4(vec3(LINEAR ? 1.0 : opacity), opacity);
    if (ENCODING == ENCODING_SRGB && !LINEAR) {
        return color;
    }
    vec3 on_black = linear_from_srgb(color.rgb) * (LINEAR ? opacity : 1.0);
    vec3 on_white = LINEAR ? on_black + (1.0 - color.a) : linear_from_srgb(color.rgb + (1.0 - color.a));
    vec3 added = target_from_linear(on_black * white);
    float kept = dot(target_from_linear(on_white * white) - added, LUMINANCE) / target_from_linear(vec3(white)).g;
    return color.a == 0.0 && color.rgb == vec3(0.0) ? vec4(0.0) : vec4(added, 1.0 - kept);
}
