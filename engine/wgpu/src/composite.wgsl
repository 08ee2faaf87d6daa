// Converts the layer to the target's encoding, for premultiplied blending, as the node's own compositor does.
//
// The blend unit may work in another space than the layer was blended in. Colour and alpha are then chosen so that the
// result is right over black and, in luminance, over white.

override layer_is_linear: bool = false;
override target_is_linear: bool = false;

@group(0) @binding(0) var layer: texture_2d<f32>;

// One triangle covers the target.
@vertex
fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

fn linear_from_srgb(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

fn target_from_linear(light: vec3f) -> vec3f {
    let srgb = select(1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308));
    return select(srgb, light, target_is_linear);
}

@fragment
fn blend(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = textureLoad(layer, vec2u(position.xy), 0);
    if (!layer_is_linear && !target_is_linear) || all(color == vec4f(0.0)) {
        return color;
    }
    let on_black = linear_from_srgb(color.rgb);
    let on_white = select(linear_from_srgb(color.rgb + (1.0 - color.a)), on_black + (1.0 - color.a), layer_is_linear);
    let added = target_from_linear(on_black);
    let kept = dot(target_from_linear(on_white) - added, vec3f(0.2126, 0.7152, 0.0722));
    return vec4f(added, 1.0 - kept);
}
