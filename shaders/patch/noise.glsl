// Gradient noise in four components. engine/src/patch/offscreen/noise.rs writes the table, which has:
//
//   3 texels  the matrix from pixels to cells, whose rows end in the number of octaves and whether it is turbulent
//   1 texel   for seamless noise, the number of cells after which it starts again, and the cell at which it does
//   3 texels  for each point of the lattice: its shuffled index, and the x and the y of the four gradients there

uint lattice_point(uint table, uint index) {
    return table + 4 + 3 * (index % NOISE_PERIOD);
}

vec4 octave_at(uint table, vec2 position, vec4 stitching) {
    vec2 within = fract(position);
    vec2 eased = within * within * (3.0 - 2.0 * within);
    vec4 sum = vec4(0.0);
    [[dont_unroll]] for (int number = 0; number < 4; number++) {
        vec2 corner = vec2(ivec2(number % 2, number / 2));
        vec2 cell = floor(position) + corner;
        cell -= stitching.xy * step(stitching.zw, cell);
        uvec2 indices = uvec2(whole(mod(cell, float(NOISE_PERIOD))));
        uint point = lattice_point(table, load_scene(lattice_point(table, indices.x)).x + indices.y);
        vec2 weights = 1.0 - abs(eased - corner);
        vec2 offset = within - corner;
        sum += (scene_floats(point + 1) * offset.x + scene_floats(point + 2) * offset.y) * (weights.x * weights.y);
    }
    return sum;
}

// With straight alpha.
vec4 noise_at(uint table, vec2 pixel) {
    uvec4 rows[3] = { load_scene(table), load_scene(table + 1), load_scene(table + 2) };
    vec3 image = vec3(pixel + 0.5, 1.0) * mat3(uintBitsToFloat(rows[0].xyz), uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[2].xyz));
    uint octaves = rows[0].w;
    bool is_turbulent = rows[1].w != 0;
    // Beyond the horizon, and beyond what f32 can tell apart, any noise will do.
    vec2 position = clamp(image.xy / max(abs(image.z), 1e-20), -1e9, 1e9);
    vec4 stitching = scene_floats(table + 3);
    vec4 sum = vec4(0.0);
    float scale = 1.0;
    for (uint octave = 0; octave < octaves; octave++) {
        vec4 value = octave_at(table, position * scale, stitching * scale);
        sum += (is_turbulent ? abs(value) : value) / scale;
        scale *= 2.0;
    }
    return is_turbulent ? sum : (sum + 1.0) / 2.0;
}
