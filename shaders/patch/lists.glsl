// The tiles' lists, once they are sorted.

#include "entries.glsl"

// The first entry in `low..high` of this tile or a later one.
uint list_start(uint tile, uint low, uint high) {
    while (low < high) {
        uint middle = (low + high) / 2;
        bool is_earlier = (load_entry(middle).key & KEY_TILE_MASK) < tile;
        low = is_earlier ? middle + 1 : low;
        high = is_earlier ? high : middle;
    }
    return low;
}
