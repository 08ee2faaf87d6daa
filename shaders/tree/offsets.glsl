// The prefix sums over a level's entries, once the chunks' totals are scanned.

// For each chunk, the entries and then the segments that go to each child.
layout(binding = BIND_SUMS, std430) readonly buffer Sums { uvec4 sums[]; };

// For each child, how many entries of the level go there before this one.
uvec4 entries_before(uint index) {
    return sums[index / ENTRY_CHUNK * 2] + (bytes_of(prefixes[index].x) & 0x7F);
}

uvec4 segments_before(uint index) {
    return sums[index / ENTRY_CHUNK * 2 + 1] + bytes_of(prefixes[index].y);
}
