// What every stage of the shortcut tree knows. engine/src/tree/mod.rs describes the method.
//
// "Loops" in ../patch/pass.glsl applies here too.

#extension GL_EXT_control_flow_attributes : require

#include "constants.glsl"
#include "../vulkan/loader.glsl"

LOADER(load_scene, uvec4, xyzw, BIND_SCENE_TEXELS, BIND_SCENE)
// For each segment, its top and bottom end in tree space, and then its curve if it has one.
LOADER(load_segment, uvec4, xyzw, BIND_SEGMENT_TEXELS, BIND_SEGMENTS)
// The nodes and the leaves' entries.
LOADER(load_node_words, uvec2, xy, BIND_NODE_TEXELS, BIND_NODES)

#define load_curve_texel load_segment

#include "../encode/scene.glsl"
#include "../geometry/curve.glsl"
#include "finished.glsl"

layout(push_constant, std430) uniform TreeConstants {
    vec4 warp_parameters[3];
    // No sample falls on anything outside this box of tree space.
    vec4 region;
    uvec2 target_px;
    uint warp_kind;
    // The address and length of the table of runs in the scene.
    uint runs;
    uint run_count;
    // Entries and cells have two halves of these sizes.
    uint entry_capacity;
    uint cell_capacity;
    uint node_capacity;
    // A leaf with more entries is an overflow.
    uint longest_leaf;
    uint prunes;
    // How many rows of unit areas the shares have room for: a power of two.
    uint share_rows;
    // The level that is being split, the first row of a band, or the axis of the recursive filter.
    uint step;
    // The row after the band.
    uint end_row;
} tree;

layout(constant_id = SPEC_RICHNESS) const uint RICHNESS = RICHNESS_ALL;

// The arguments of an indirect dispatch, and the number of things that it is for.
struct Dispatch {
    uint groups;
    uint groups_y;
    uint groups_z;
    uint count;
};

// One level's work, and what it asks for.
struct Level {
    Dispatch entries;
    Dispatch cells;
    // The nodes in use before it, and the nodes, entries and cells that its children need.
    uint first_node;
    uint child_nodes;
    uint child_entries;
    uint child_cells;
};

layout(binding = BIND_LEVELS, std430) buffer Levels {
    uint leaf_count;
    uint leaf_entries;
    uint split_entries;
    // Not zero if a leaf is too long to sample.
    uint overflow;
    // The unit areas that wait for the second phase of sampling.
    Dispatch queue;
    Level levels[];
};
