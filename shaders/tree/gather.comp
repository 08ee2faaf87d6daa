#version 450
// Shortcut tree, integration: sums a pixel's shares.
//
// Reads:  one share of each unit area that the pixel's filter reaches.
// Writes: a pixel of the layer, or of the first plane if the recursive filter follows.
// One invocation is one pixel.

#include "tree.glsl"
#include "../encode/color.glsl"
#include "shares.glsl"

layout(local_size_x = ENTRY_CHUNK) in;
layout(binding = BIND_PLANES, std430) writeonly buffer Planes { uvec2 planes[]; };
LOADER(load_share, uvec2, xy, BIND_SHARE_TEXELS, BIND_SHARES)

void main() {
    uvec2 pixel = gl_GlobalInvocationID.xy + uvec2(0, tree.step);
    if (pixel.x >= tree.target_px.x) {
        return;
    }
    vec4 color = vec4(0.0);
    // The filter's integral over each area, along one axis.
    float outer = KERNEL == KERNEL_TENT ? 0.5 : KERNEL == KERNEL_MITCHELL ? -1.0 / 72.0 : 1.0 / 24.0;
    vec4 weights = KERNEL == KERNEL_TENT ? vec4(outer) : vec4(outer, 0.5 - outer, 0.5 - outer, outer);
    uint present = 0;
    [[unroll]] for (uint share = 0; share < BASE_SHARE; share++) {
        uvec2 base = load_share(share_address(pixel + uvec2(share % SUPPORT, share / SUPPORT), BASE_SHARE));
        color += unpack_fixed(base & uvec2(~1u, ~0u), SHARE_RANGE) * (weights[share % SUPPORT] * weights[share / SUPPORT]);
        present |= (base.x & 1) << share;
    }
    for (uint count = bitCount(present); count != 0; count--) {
        uint share = findLSB(present);
        color += unpack_fixed(load_share(share_address(pixel + uvec2(share % SUPPORT, share / SUPPORT), share)), SHARE_RANGE);
        present &= present - 1;
        if (present == 0) {
            break;
        }
    }
    if (KERNEL == KERNEL_CARDINAL) {
        planes[pixel.y * tree.target_px.x + pixel.x] = pack_fixed(color, PLANE_RANGE);
    } else {
        store_pixel(pixel, color);
    }
}
