// The sRGB transfer function.

vec3 linear_from_srgb(vec3 srgb) {
    return mix(pow((srgb + 0.055) / 1.055, vec3(2.4)), srgb / 12.92, lessThanEqual(srgb, vec3(0.04045)));
}

vec3 srgb_from_linear(vec3 light) {
    return mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, light * 12.92, lessThanEqual(light, vec3(0.0031308)));
}

// Premultiplied colours are either sRGB values, or linear light that is stored through the transfer function.
vec4 decode_light(vec4 stored) {
    return vec4(linear_from_srgb(stored.rgb), stored.a);
}

vec4 encode_light(vec4 light) {
    return vec4(srgb_from_linear(light.rgb), light.a);
}

// Takes a premultiplied colour from sRGB values to linear light, or back.
vec4 change_space(vec4 color, bool from_light, bool to_light) {
    if (from_light != to_light && color.a != 0.0) {
        vec3 straight = color.rgb / color.a;
        color.rgb = (to_light ? linear_from_srgb(straight) : srgb_from_linear(straight)) * color.a;
    }
    return color;
}
