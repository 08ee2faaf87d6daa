// The pruning rules, as they apply to one entry once the marks are made.
//
// - A path goes if it misses the child.
// - Whatever follows a path that covers the child goes, as far as the next `|` or `)` of that depth.
// - A clip goes with all that is in it if its shapes or its content are empty.
// - A clip that one of its shapes covers leaves only its content.

// `position` is the index of a path or a `(`, and `side` is its link. Returns 1 for each child in which no clip or cover
// removes it, and gives the link that it has there.
uvec4 judge(uint position, uint cell, uint side, out uvec4 links) {
    uint at = cell_address(tree.step, cell);
    uvec4 covers = uvec4(cells[at].covers[0], cells[at].covers[1], cells[at].covers[2], cells[at].covers[3]);
    uvec4 stays = uvec4(greaterThanEqual(uvec4(~position), covers));
    links = uvec4(NO_ENTRY);
    while (RICHNESS == RICHNESS_ALL && side != NO_ENTRY) {
        Entry entry = load_entry(side);
        bool is_shape = (entry.word & ENTRY_KIND) == ENTRY_OPEN;
        uint opening = is_shape ? side : entry.link;
        entry = load_entry(opening);
        uvec4 shapes = marks[opening];
        uvec4 content = marks[bar_of(entry)];
        uvec4 remains = uvec4(lessThanEqual(shapes, uvec4(1)));
        stays &= min(min(shapes, content), 1) & (is_shape ? remains : uvec4(greaterThanEqual(uvec4(~position), content)));
        links = mix(links, uvec4(side), bvec4(remains & uvec4(equal(links, uvec4(NO_ENTRY)))));
        side = entry.link;
    }
    return stays;
}
