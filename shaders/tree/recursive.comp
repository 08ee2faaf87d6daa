#version 450
// Shortcut tree, last stage: turns the cubic B-spline into the cardinal one, along one axis.
//
// The digital filter is a causal and then an anticausal recursion with one pole. Each forgets so quickly that a run
// which starts a little early needs nothing from the run before it. The picture is mirrored at its edges.
//
// Reads:  the first plane along x, and then the second along y.
// Writes: the second plane, and then the layer.
// One invocation is a run of pixels along the axis.

#include "tree.glsl"
#include "../encode/color.glsl"
#include "shares.glsl"

layout(local_size_x = ENTRY_CHUNK) in;
layout(binding = BIND_PLANES, std430) writeonly buffer Planes { uvec2 planes[]; };
LOADER(load_plane, uvec2, xy, BIND_PLANE_TEXELS, BIND_PLANES)

const float POLE = sqrt(3.0) - 2.0;
// The pole to this power is 3e-5.
const int WARM_UP = 8;
const int RUN = int(RECURSIVE_RUN);

// The size of the layer along the axis that is being filtered, and then across it.
uvec2 oriented_size() {
    return tree.step == 0 ? tree.target_px : tree.target_px.yx;
}

uvec2 pixel_at(int along) {
    return tree.step == 0 ? uvec2(along, gl_GlobalInvocationID.x) : uvec2(gl_GlobalInvocationID.x, along);
}

uint plane_address(uint plane, uvec2 pixel) {
    return (plane * tree.target_px.y + pixel.y) * tree.target_px.x + pixel.x;
}

vec4 load_mirrored(int along) {
    int size = int(oriented_size().x);
    along = along < 0 ? ~along : along;
    along = max(along < size ? along : 2 * size - 1 - along, 0);
    return unpack_fixed(load_plane(plane_address(tree.step, pixel_at(along))), PLANE_RANGE);
}

void main() {
    if (gl_GlobalInvocationID.x >= oriented_size().y) {
        return;
    }
    int first = int(gl_GlobalInvocationID.y) * RUN;
    vec4 before = vec4(0.0);
    vec4 after = vec4(0.0);
    [[unroll]] for (int distance = WARM_UP; distance > 0; distance--) {
        before = load_mirrored(first - distance) + POLE * before;
        after = load_mirrored(first + RUN - 1 + distance) + POLE * after;
    }
    vec4 causal[RUN];
    [[unroll]] for (int i = 0; i < RUN; i++) {
        causal[i] = before = load_mirrored(first + i) + POLE * before;
    }
    // The whole filter's response is sqrt(3) times the pole to the power of the distance.
    vec4 color = sqrt(3.0) * (before + POLE * after);
    [[unroll]] for (int i = RUN - 1; i >= 0; i--) {
        color = i == RUN - 1 ? color : POLE * (color - 6.0 * causal[i]);
        if (first + i < int(oriented_size().x) && tree.step == 0) {
            planes[plane_address(1, pixel_at(first + i))] = pack_fixed(color, PLANE_RANGE);
        } else if (first + i < int(oriented_size().x)) {
            store_pixel(pixel_at(first + i), color);
        }
    }
}
