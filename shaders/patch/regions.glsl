// The table at `pass.regions`, which has a record for each surface that a pass draws or a batch of filters makes. Their
// tiles, or a filter's workgroups, are numbered one after another, and each record starts with the number of its first.

// The address of the record whose surface has `number`. A record is `texels` long.
uint find_region(uint number, uint texels) {
    uint low = 0;
    for (uint high = pass.region_count - 1; low < high;) {
        uint middle = (low + high + 1) / 2;
        bool is_reached = load_scene(pass.regions + middle * texels).x <= number;
        low = is_reached ? middle : low;
        high = is_reached ? high : middle - 1;
    }
    return pass.regions + low * texels;
}

// The column and row of a surface's tile, given how many of its tiles come before that.
uvec2 tile_in_surface(uint tiles_before, uint columns) {
    return uvec2(tiles_before % columns, tiles_before / columns);
}
