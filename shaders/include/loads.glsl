// Reads of the buffers that hot loops use.
//
// Each can go through a texel view or a storage binding. Texel fetches cost lavapipe a third of storage loads, and reach
// past a small storage range; other devices load faster from storage, and some have tiny texel views.

layout(constant_id = SPEC_TEXEL_LOADS) const bool TEXEL_LOADS = false;

#define LOADER(function, type, components, view_binding, storage_binding) \
    layout(binding = view_binding) uniform usamplerBuffer function##_view; \
    layout(binding = storage_binding, std430) readonly buffer function##_block { type function##_storage[]; }; \
    type function(uint index) { \
        if (TEXEL_LOADS) { \
            return texelFetch(function##_view, int(index)).components; \
        } \
        return function##_storage[index]; \
    }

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
