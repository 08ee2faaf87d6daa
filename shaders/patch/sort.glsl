// What the three stages that sort one digit share. `pass.step` says which digit, from the lowest.
//
// `sums` holds a row for each value of the digit with a column for each partition, then the total of each row.

#include "entries.glsl"

// The counter of the entries to sort. The first digit drops the hidden ones.
uint sort_input() {
    return pass.step == 0 ? WORK_ENTRIES : WORK_VISIBLE;
}

uint digit_values() {
    return 1u << pass.digit_bits;
}

uint digit_of(uint key) {
    return (key >> (pass.step * pass.digit_bits)) & (digit_values() - 1);
}

uint digit_row(uint digit) {
    return digit * pass.partition_capacity;
}

uint digit_total(uint digit) {
    return digit_row(digit_values()) + digit;
}

bool is_visible(uint key) {
    return (key & KEY_TILE_MASK) != NO_TILE;
}
