// The buffers that the hot loops of the patch stages read.

#include "../vulkan/loader.glsl"

// Patches and curves, which stay from frame to frame.
LOADER(load_geometry, uvec4, xyzw, BIND_GEOMETRY_TEXELS, BIND_GEOMETRY)
// This frame's draws, matrices, gradients and runs.
LOADER(load_scene, uvec4, xyzw, BIND_SCENE_TEXELS, BIND_SCENE)
LOADER(load_instance_words, uvec4, xyzw, BIND_INSTANCE_TEXELS, BIND_INSTANCES)
LOADER(load_occluder, uint, x, BIND_OCCLUDER_TEXELS, BIND_OCCLUDERS)
LOADER(load_entry_words, uvec2, xy, BIND_ENTRY_TEXELS, BIND_ENTRIES)
LOADER(load_entry_pair, uvec4, xyzw, BIND_ENTRY_PAIRS, BIND_ENTRIES)
LOADER(load_tile_words, uvec4, xyzw, BIND_TILE_TEXELS, BIND_TILES)

#define load_curve_texel load_geometry
