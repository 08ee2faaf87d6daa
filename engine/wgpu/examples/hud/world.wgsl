// The game's own scene: a chequered plain under a sky.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) screen: vec2f,
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let screen = vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0;
    return Corner(vec4f(screen, 0.0, 1.0), screen);
}

@fragment
fn shade(corner: Corner) -> @location(0) vec4f {
    let haze = vec3f(0.75, 0.55, 0.45);
    let height = corner.screen.y;
    if height > -0.01 {
        return vec4f(mix(haze, vec3f(0.1, 0.2, 0.5), height), 1.0);
    }
    let square = vec2i(floor(vec2f(corner.screen.x * 3.0, 2.0) / height));
    let ground = select(vec3f(0.1, 0.25, 0.12), vec3f(0.16, 0.34, 0.16), ((square.x ^ square.y) & 1) == 0);
    return vec4f(mix(haze, ground, min(-height * 4.0, 1.0)), 1.0);
}
