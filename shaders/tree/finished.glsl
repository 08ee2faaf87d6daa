// The records of a finished tree, which both the stages and the host's shaders read.
//
// The including shader defines `load_scene` and `load_node_words`. engine/src/tree/records.rs writes the header.

// The square of tree space that the root covers.
struct Root {
    ivec2 corner;
    // Its side is 2 to this power.
    uint levels;
};

Root load_root() {
    uvec4 words = load_scene(HEADER_ROOT);
    return Root(ivec2(words.xy), words.z);
}

// How the scene is sampled as a texture.
struct TextureSettings {
    // The part of tree space that the UVs from 0 to 1 cover.
    vec2 size;
    uint samples;
    bool is_linear;
};

TextureSettings load_texture_settings() {
    uvec4 words = load_scene(HEADER_TEXTURE);
    return TextureSettings(uintBitsToFloat(words.xy), words.z, words.w != 0);
}

// Nodes and the entries of leaves share one buffer, in which the root is first.
struct Node {
    // The address of its four children, or for a leaf that of its entries.
    uint first;
    // INNER_NODE, or the number of the leaf's entries, to which LEAF_HAS_SEGMENTS may be added.
    uint count;
};

struct LeafEntry {
    uint word;
    // For a path, the part of its winding number that is the same all over the leaf.
    int winding;
};

Node load_node(uint address) {
    uvec2 words = load_node_words(address);
    return Node(words.x, words.y);
}

LeafEntry load_leaf_entry(uint address) {
    uvec2 words = load_node_words(address);
    return LeafEntry(words.x, int(words.y));
}
