// What the three stages of a pass of the radix sort share.
//
// `sums` holds a row for each digit with a column for each partition, then the total of each digit.

uint sort_source() {
    return pass.step * pass.entry_capacity;
}

uint sort_destination() {
    return (1 - pass.step) * pass.entry_capacity;
}

uint digit_of(uint key) {
    return (key >> (pass.step * RADIX_BITS)) % RADIX;
}

uint digit_row(uint digit) {
    return digit * pass.partition_capacity;
}

uint digit_total(uint digit) {
    return digit_row(RADIX) + digit;
}

bool is_visible(uint key) {
    return (key & KEY_TILE_MASK) != NO_TILE;
}

// The lanes that are `valid` and have the same `digit` as this one.
uvec4 wave_match(uint digit, bool valid) {
    uvec4 peers = wave_ballot(valid);
    [[unroll]] for (uint bit = 0; bit < RADIX_BITS; bit++) {
        bool is_set = (digit & (1u << bit)) != 0;
        peers &= wave_ballot(is_set) ^ (is_set ? 0u : ~0u);
    }
    return peers;
}
