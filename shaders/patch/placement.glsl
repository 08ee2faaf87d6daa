// Where a draw puts its shape. engine/src/encode/placement.rs writes these records.

// Whether any draw of the frame is general. If none is, the code for them is compiled out.
layout(constant_id = SPEC_ANY_GENERAL) const bool ANY_GENERAL = true;

// Four times the rounding error of a short dot product, relative to the sum of its terms' magnitudes.
const float DOT_ERROR = 1.0 / 2097152.0;
const vec4 NOWHERE = vec4(FAR, FAR, -FAR, -FAR);

struct Placement {
    vec2 anchor;
    // For an aligned draw, the pixels in a unit of shape space; x is positive.
    vec2 scale;
    bool is_general;
    // For a general draw, the address of the rows of shape_from_pixel, then those of pixel_from_shape.
    uint matrices;
    // Whether its edges are not antialiased. Such a draw is general, and counts as having a rich paint.
    bool is_crisp;
};

// `words` are the first texel of the draw.
Placement decode_placement(uvec4 words, uint draw_word) {
    bool is_general = ANY_GENERAL && (draw_word & DRAW_GENERAL) != 0;
    vec2 scale = is_general ? vec2(1.0) : uintBitsToFloat(words.zw);
    return Placement(uintBitsToFloat(words.xy), scale, is_general, is_general ? words.z : 0, is_general && words.w != 0);
}

Placement load_placement(uint draw_word) {
    return decode_placement(load_scene(draw_address(draw_word)), draw_word);
}

// A matrix that multiplies row vectors: `vec3(point, 1) * matrix`.
mat3 load_matrix(uint address) {
    return mat3(scene_floats(address).xyz, scene_floats(address + 1).xyz, scene_floats(address + 2).xyz);
}

mat3 shape_from_pixel(Placement placement) {
    if (placement.is_general) {
        return load_matrix(placement.matrices);
    }
    return mat3(1.0 / placement.scale.x, 0.0, 0.0, 0.0, 1.0 / placement.scale.y, 0.0, 0.0, 0.0, 1.0);
}

// For a general draw.
mat3 pixel_from_shape(Placement placement) {
    return load_matrix(placement.matrices + 3);
}

// Bounds the image of the part of `box` that is in front of the eye, rounding errors included.
// engine/src/encode/placement.rs has the same function with wider margins.
vec4 project_box(mat3 matrix, vec4 box) {
    mat3 magnitudes = mat3(abs(matrix[0]), abs(matrix[1]), abs(matrix[2]));
    vec3 corners[4] = { vec3(box.xy, 1.0), vec3(box.zy, 1.0), vec3(box.zw, 1.0), vec3(box.xw, 1.0) };
    vec4 bounds = NOWHERE;
    bool any_behind = false;
    bool any_ahead = false;
    [[unroll]] for (uint i = 0; i < 4; i++) {
        vec3 image = corners[i] * matrix;
        vec3 error = abs(corners[i]) * magnitudes * DOT_ERROR;
        bool may_be_ahead = image.z > -error.z;
        bool may_be_behind = image.z <= 2.0 * error.z;
        any_ahead = any_ahead || may_be_ahead;
        any_behind = any_behind || may_be_behind;
        vec2 point = image.xy / image.z;
        vec2 margin = (error.xy + abs(point) * error.z) / image.z;
        bounds = vec4(min(bounds.xy, point - margin), max(bounds.zw, point + margin));
    }
    vec4 unbounded = any_ahead ? -NOWHERE : NOWHERE;
    return any_behind ? unbounded : bounds;
}

// Whether `m` puts all of `box` beyond one side of the target. Unlike its bounds, this still tells at the eye plane.
bool is_off_target(mat3 m, vec4 box, vec2 size) {
    vec3 reach = vec3(max(abs(box.xy), abs(box.zw)), 1.0) * DOT_ERROR;
    vec3 planes[4] = { m[0], m[1], size.x * m[2] - m[0], size.y * m[2] - m[1] };
    bool is_off = false;
    [[unroll]] for (uint i = 0; i < 4; i++) {
        vec2 most = max(planes[i].xy * box.xy, planes[i].xy * box.zw);
        float error = dot(abs(m[i % 2]) + size[i % 2] * abs(m[2]), reach);
        bool is_beyond = most.x + most.y + planes[i].z < -error;
        is_off = is_off || is_beyond;
    }
    return is_off;
}

// The first and last pixel, each way, that can have a sample in `box`. The first is beyond the last if none can.
ivec4 pixel_bounds(Placement placement, vec4 box, uvec2 target_px) {
    vec2 size = vec2(ivec2(target_px));
    vec4 scaled = box * placement.scale.xyxy;
    vec4 bounds = vec4(scaled.x, min(scaled.y, scaled.w), scaled.z, max(scaled.y, scaled.w));
    if (placement.is_general) {
        mat3 matrix = pixel_from_shape(placement);
        bounds = is_off_target(matrix, box, size) ? NOWHERE : project_box(matrix, box);
    }
    vec2 first = clamp(bounds.xy + pass.sample_inset, vec2(0.0), size);
    vec2 last = clamp(bounds.zw - pass.sample_inset, vec2(-1.0), size - 1.0);
    return whole(floor(vec4(first, last)));
}
