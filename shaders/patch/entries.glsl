// An entry: one patch instance in one tile. engine/src/patch/stages/records.rs has the same struct.

struct Entry {
    // See KEY_TILE_MASK and KEY_FLAGS.
    uint key;
    uint instance;
};

Entry load_entry(uint index) {
    uvec2 words = load_entry_words(index);
    return Entry(words.x, words.y);
}

// The half of the buffer that has the entries when `digits_done` digits are sorted. They end up in the first.
uint entries_start(uint digits_done) {
    return ((pass.digit_count - digits_done) & 1) * pass.entry_capacity;
}
