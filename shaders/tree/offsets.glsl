// The prefix sums over a level's entries, once the chunks' totals are scanned.

layout(binding = BIND_SUMS, std430) readonly buffer Sums { ChunkSums sums[]; };

// For each child, how many entries of the level go there before this one.
uvec4 entries_before(uint index) {
    return sums[index / ENTRY_CHUNK].entries + (bytes_of(prefixes[index].entries) & 0x7F);
}

uvec4 segments_before(uint index) {
    return sums[index / ENTRY_CHUNK].segments + bytes_of(prefixes[index].segments);
}
