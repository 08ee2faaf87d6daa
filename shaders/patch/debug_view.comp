#version 450
// Paints over the finished tiles to show how they were drawn. `pass.step` says which view.
//
// Reads:  the sorted entries, their patches and curves, the occluders, and the layer.
// Writes: the layer.
// One workgroup is one tile, and one invocation one pixel.

#include "pass.glsl"
#include "instance.glsl"
#include "lists.glsl"
#include "patch.glsl"
#include "placement.glsl"

layout(local_size_x = TILE_SIZE * TILE_SIZE) in;
layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };
// One image under two names: Metal cannot both read and write it through one.
layout(binding = BIND_LAYER_SOURCE, rgba8) uniform readonly image2D layer_source;
layout(binding = BIND_LAYER, rgba8) uniform writeonly image2D layer;

// Only this many of a tile's frontmost entries are looked at.
const uint MAX_ENTRIES = 512;

bool is_in_patch(Patch cpatch, Curve left, Curve right, vec3 image) {
    vec2 point = image.xy / image.z;
    bool in_box = all(bvec4(greaterThanEqual(point, cpatch.box.xy), lessThan(point, cpatch.box.zw)));
    return image.z > 0.0 && in_box && side_has_on_right(cpatch.left, left, point) && !side_has_on_right(cpatch.right, right, point);
}

// A pixel is on an outline if a patch holds some of its corners and not all.
vec4 patch_outlines(uvec2 pixel, uint start, uint end) {
    vec4 color = vec4(0.0, 0.0, 0.0, 0.45);
    for (uint index = start; index < end; index++) {
        Instance instance = load_instance(load_entry(index).instance);
        Placement placement = load_placement(instance.draw_word);
        mat3 matrix = shape_from_pixel(placement);
        Patch cpatch = load_patch(instance.patch_address, placement.anchor);
        Curve left = load_side_curve(cpatch.left, placement.anchor);
        Curve right = load_side_curve(cpatch.right, placement.anchor);
        uint inside = 0;
        for (uint corner = 0; corner < 4; corner++) {
            inside += is_in_patch(cpatch, left, right, vec3(pixel + uvec2(corner % 2, corner / 2), 1.0) * matrix) ? 1 : 0;
        }
        bool has_curve = cpatch.left.is_curved || cpatch.right.is_curved;
        color = inside % 4 == 0 ? color : has_curve ? vec4(1.0, 0.8, 0.1, 1.0) : vec4(0.2, 0.9, 1.0, 1.0);
    }
    return color;
}

// Blue for a solid block, green for a solid tile, and red for a tile with an edge in it.
vec4 hierarchy(uvec2 pixel, uint start, uint end, uint occluder) {
    bool has_edge = false;
    for (uint index = start; index < end; index++) {
        has_edge = has_edge || (load_entry(index).key & DRAW_SOLID) == 0;
    }
    bool is_block = start == end && occluder == load_occluder(block_occluder_index(pixel / TILE_SIZE));
    bool is_border = any(equal(pixel % (is_block ? BLOCK_SIZE : TILE_SIZE), uvec2(0)));
    return vec4(has_edge ? vec3(1.0, 0.2, 0.2) : is_block ? vec3(0.2, 0.4, 1.0) : vec3(0.1, 0.9, 0.3), is_border ? 1.0 : 0.5);
}

// From blue at no entry, through green at 7, to red at 63 and white at 255.
vec4 heat(uint length) {
    float level = log2(float(length) + 1.0) / 3.0;
    return vec4(clamp(vec3(level - 1.0, 1.0 - abs(level - 1.0), 1.0 - level), 0.0, 1.0) + clamp(level * 1.5 - 3.0, 0.0, 1.0), 1.0);
}

void main() {
    uint tile = gl_WorkGroupID.x;
    uvec2 pixel = (pass.first_tile + grid_cell(tile, pass.tile_count.x)) * TILE_SIZE + grid_cell(gl_LocalInvocationID.x, TILE_SIZE);
    uint entries = work[WORK_VISIBLE].count;
    uint start = list_start(tile, 0, entries);
    uint end = list_start(tile + 1, start, entries);
    uint occluder = tile_occluder(tile, pixel / TILE_SIZE);
    bool is_drawn = occluder != UNDAMAGED && !is_kept(pixel / TILE_SIZE);
    if (!is_drawn || (start == end && occluder == 0) || any(greaterThanEqual(pixel, pass.target_px))) {
        return;
    }
    uint front = end - min(end - start, MAX_ENTRIES);
    vec4 color = pass.step == VIEW_PATCHES ? patch_outlines(pixel, front, end)
        : pass.step == VIEW_HIERARCHY ? hierarchy(pixel, front, end, occluder) : heat(end - start);
    vec4 below = imageLoad(layer_source, ivec2(pixel));
    // Only what is drawn is dimmed.
    imageStore(layer, ivec2(pixel), mix(below, vec4(color.rgb, color.rgb == vec3(0.0) ? below.a : 1.0), color.a));
}
