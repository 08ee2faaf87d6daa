// Wide filters by sample sharing. Each unit area leaves a share for every pixel whose filter reaches it.
//
// A wide filter's unit areas lie between the pixels' centres, so that it is one polynomial over each. Area (x, y) has
// share (i, j) for pixel (x - i, y - j).
//
// Most areas are of one colour. So each leaves a base colour, which is weighted by the filter's integral over the area,
// and its shares hold only what its samples differ by. If that is nothing, it leaves none.

layout(constant_id = SPEC_KERNEL) const uint KERNEL = KERNEL_BOX;
layout(constant_id = SPEC_LINEAR) const bool LINEAR = false;

// The width of the filter in pixels, which is also how many more areas than pixels there are, plus one.
const uint SUPPORT = KERNEL == KERNEL_BOX ? 1 : KERNEL == KERNEL_TENT ? 2 : 4;
// The largest magnitudes of a share, and of a colour between the passes of the recursive filter.
const float SHARE_RANGE = 1.0;
const float PLANE_RANGE = 2.0;
// After an area's shares come its base colour, whose lowest bit says whether it has any.
const uint BASE_SHARE = SUPPORT * SUPPORT;
const uint SHARE_SLOTS = BASE_SHARE + 1;

layout(binding = BIND_LAYER, rgba8) uniform writeonly image2D layer;

// The shares are a ring of rows, and the queue follows them.
uint share_address(uvec2 area, uint share) {
    return ((area.y & (tree.share_rows - 1)) * SHARE_SLOTS + share) * (tree.target_px.x + SUPPORT - 1) + area.x;
}

uint queue_address(uint index) {
    return tree.share_rows * SHARE_SLOTS * (tree.target_px.x + SUPPORT - 1) + index;
}

// Fixed point has the precision that the recursive filter needs of bright colours, and half floats do not.
uvec2 pack_fixed(vec4 color, float range) {
    uvec4 steps = uvec4(ivec4(roundEven(color * (32000.0 / range)))) & 0xFFFF;
    return steps.xz | steps.yw << 16;
}

vec4 unpack_fixed(uvec2 words, float range) {
    return vec4(ivec4(words.xxyy << uvec4(16, 0, 16, 0)) >> 16) * (range / 32000.0);
}

void store_pixel(uvec2 pixel, vec4 color) {
    color = clamp(color, 0.0, 1.0);
    imageStore(layer, ivec2(pixel), LINEAR ? encode_light(color) : color);
}
