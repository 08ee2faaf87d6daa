// Phong lighting of a surface whose height is the first input's alpha. Lengths are in that input's pixels.

struct Lighting {
    // With the strength in it.
    vec3 color;
    // Where alpha is 1.
    float height;
    // Homogeneous: a direction if w is 0, and a position if it is 1.
    vec4 source;
    // A spotlight's direction, the power by which it fades, and the cosine at which it ends. That is -1 for other lights.
    vec3 axis;
    float focus;
    float cone_cosine;
    float shininess;
};

Lighting load_lighting(uint table) {
    vec4 first = scene_floats(table);
    vec4 third = scene_floats(table + 2);
    vec2 last = scene_floats(table + 3).xy;
    return Lighting(first.xyz, first.w, scene_floats(table + 1), third.xyz, third.w, last.x, last.y);
}

vec3 direction_of(vec3 vector) {
    return vector * inversesqrt(max(dot(vector, vector), 1e-30));
}

float cosine_power(float cosine, float exponent) {
    return cosine > 0.0 ? min(pow(cosine, exponent), 1e9) : 0.0;
}

vec4 shine(Lighting lighting, vec2 at) {
    // Sobel's kernels give the slope over two pixels.
    vec2 rise = vec2(0.0);
    float alpha = 0.0;
    [[dont_unroll]] for (int tap = 0; tap < 9; tap++) {
        vec2 offset = vec2(ivec2(tap % 3, tap / 3) - 1);
        float found = load_stored(operation.inputs[0], at + offset).a;
        rise += offset * (2.0 - abs(offset.yx)) * found / 4.0;
        alpha = tap == 4 ? found : alpha;
    }
    vec3 normal = direction_of(vec3(-lighting.height * rise, 1.0));
    vec3 to_light = direction_of(lighting.source.xyz - lighting.source.w * vec3(at + 0.5, lighting.height * alpha));
    vec3 color = lighting.color;
    if (lighting.cone_cosine > 0.0) {
        float cosine = -dot(to_light, lighting.axis);
        color *= cosine < lighting.cone_cosine ? 0.0 : cosine_power(cosine, lighting.focus);
    }
    if (operation.kind == FILTER_DIFFUSE) {
        return vec4(clamp(color * dot(normal, to_light), 0.0, 1.0), 1.0);
    }
    vec3 halfway = direction_of(to_light + vec3(0.0, 0.0, 1.0));
    color = clamp(color * cosine_power(dot(normal, halfway), lighting.shininess), 0.0, 1.0);
    return vec4(color, max(max(color.r, color.g), color.b));
}
