// The buffers that the hot loops of the patch stages read.

#include "../vulkan/loader.glsl"

// Patches and curves, which stay from frame to frame.
LOADER(load_geometry, uvec4, xyzw, BIND_GEOMETRY_TEXELS, BIND_GEOMETRY)
// This frame's draws, matrices, gradients and runs.
LOADER(load_scene, uvec4, xyzw, BIND_SCENE_TEXELS, BIND_SCENE)
LOADER(load_item, uvec4, xyzw, BIND_ITEM_TEXELS, BIND_ITEMS)
LOADER(load_occluder, uint, x, BIND_OCCLUDER_TEXELS, BIND_OCCLUDERS)
LOADER(load_key, uint, x, BIND_KEY_TEXELS, BIND_KEYS)
LOADER(load_key_quad, uvec4, xyzw, BIND_KEY_QUADS, BIND_KEYS)
LOADER(load_value, uvec2, xy, BIND_VALUE_TEXELS, BIND_VALUES)
LOADER(load_tile, uvec4, xyzw, BIND_TILE_TEXELS, BIND_TILES)

#define load_curve_texel load_geometry
