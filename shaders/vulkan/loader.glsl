// Declares the function through which a hot loop reads a buffer.
//
// It can go through a texel view or a storage binding. Texel fetches cost lavapipe a third of storage loads, and reach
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
