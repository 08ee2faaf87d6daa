// The table at `pass.regions`, which has a record for each surface that an offscreen pass or a batch of filters makes.
// The surfaces follow one another in memory, and each record starts with the address of its surface's first tile.

// The address of the record whose surface has the tile at `address`. A record is `texels` long.
uint find_region(uint address, uint texels) {
    uint low = 0;
    for (uint high = pass.region_count - 1; low < high;) {
        uint middle = (low + high + 1) / 2;
        int first_address = int(load_scene(pass.regions + middle * texels).x);
        bool is_reached = first_address <= int(address);
        low = is_reached ? middle : low;
        high = is_reached ? high : middle - 1;
    }
    return pass.regions + low * texels;
}

// The column and row of a surface's tile, given how many of its tiles come before that.
uvec2 tile_in_surface(uint tiles_before, uint columns) {
    return uvec2(tiles_before % columns, tiles_before / columns);
}
