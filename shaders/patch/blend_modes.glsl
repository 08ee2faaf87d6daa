// The sixteen blend modes of W3C Compositing and Blending Level 1, in its order, on straight colours.

vec3 hard_light(vec3 below, vec3 above) {
    return mix(1.0 - 2.0 * (1.0 - below) * (1.0 - above), 2.0 * below * above, lessThanEqual(above, vec3(0.5)));
}

vec3 dodge(vec3 below, vec3 above) {
    return min(below / max(1.0 - above, 1e-9), 1.0);
}

vec3 soft_light(vec3 below, vec3 above) {
    vec3 lifted = mix(sqrt(below), ((16.0 * below - 12.0) * below + 4.0) * below, lessThanEqual(below, vec3(0.25)));
    return below + (2.0 * above - 1.0) * mix(lifted - below, below * (1.0 - below), lessThanEqual(above, vec3(0.5)));
}

float luminosity(vec3 color) {
    return dot(color, vec3(0.3, 0.59, 0.11));
}

// The smallest and the largest component.
vec2 extremes(vec3 color) {
    return vec2(min(min(color.r, color.g), color.b), max(max(color.r, color.g), color.b));
}

vec3 with_luminosity_of(vec3 color, vec3 model) {
    float wanted = luminosity(model);
    vec3 chroma = color - luminosity(color);
    vec2 reach = max(abs(extremes(chroma)), 1e-9);
    // The colour fades towards its grey until it is in range.
    return wanted + chroma * min(1.0, min(wanted / reach.x, (1.0 - wanted) / reach.y));
}

vec3 with_saturation_of(vec3 color, vec3 model) {
    vec2 own = extremes(color);
    vec2 wanted = extremes(model);
    return (color - own.x) * ((wanted.y - wanted.x) / max(own.y - own.x, 1e-9));
}

vec3 mix_colors(uint mode, vec3 below, vec3 above) {
    switch (mode) {
        case 1: return below * above;
        case 2: return below + above - below * above;
        case 3: return hard_light(above, below);
        case 4: return min(below, above);
        case 5: return max(below, above);
        case 6: return dodge(below, above);
        case 7: return 1.0 - dodge(1.0 - below, 1.0 - above);
        case 8: return hard_light(below, above);
        case 9: return soft_light(below, above);
        case 10: return abs(below - above);
        case 11: return below + above - 2.0 * below * above;
        case 12: return with_luminosity_of(with_saturation_of(above, below), below);
        case 13: return with_luminosity_of(with_saturation_of(below, above), below);
        case 14: return with_luminosity_of(above, below);
        case 15: return with_luminosity_of(below, above);
        default: return above;
    }
}
