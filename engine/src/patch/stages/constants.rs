#![allow(dead_code)]
pub(crate) use crate::encode::constants::*;

// A block, the level above the tile, is 8 x 8 tiles. It is also the unit of damage.
pub const BLOCK_SHIFT: u32 = 6;
pub const BLOCK_SIZE: u32 = 1 << BLOCK_SHIFT;
pub const BLOCK_TILES: u32 = BLOCK_SIZE / TILE_SIZE;
// A patch whose bounds touch no more tiles than this is "small": it is listed in all of them untested.
pub const SMALL_AREA: u32 = 4;

// The size of a patch, in texels of 16 bytes.
pub const PATCH_TEXELS: u32 = 3;
// One texel of the run table serves this many patch instances.
pub const RUN_TABLE_SPAN: u32 = 32;

// The flags that this method adds to a draw word: what the draw is like, and what is known of the patch in a tile.
// The matrix does more than scale and translate, or mirrors x.
pub const DRAW_GENERAL: u32 = 1 << 25;
pub const DRAW_CROSSES_LEFT: u32 = 1 << 26;
pub const DRAW_CROSSES_RIGHT: u32 = 1 << 27;
pub const DRAW_SOLID: u32 = 1 << 28;
// The edge of the draw's clip crosses the tile.
pub const DRAW_CLIPPED: u32 = 1 << 29;

// An entry's key is its tile, and those flags of its draw word that differ from tile to tile.
pub const KEY_TILE_MASK: u32 = 0xFFFF;
pub const KEY_FLAGS: u32 = DRAW_CROSSES_LEFT | DRAW_CROSSES_RIGHT | DRAW_SOLID | DRAW_CLIPPED;
// The tile of a hidden entry, which the sort drops.
pub const NO_TILE: u32 = KEY_TILE_MASK;

// The indices of the work counters: huge patches, windows, all entries, and those that are not hidden.
pub const WORK_HUGE: u32 = 0;
pub const WORK_WINDOWS: u32 = 1;
pub const WORK_ENTRIES: u32 = 2;
pub const WORK_VISIBLE: u32 = 3;
// The tiles that one dispatch shades, and those that take rounds.
pub const WORK_TILES: u32 = 4;
pub const WORK_LONG_TILES: u32 = 5;
// Not zero if a buffer was too small, which the engine's bounds rule out.
pub const WORK_OVERFLOW: u32 = 6;
pub const WORK_COUNT: u32 = 7;

// The most bits in a digit of the sort.
pub const RADIX_BITS: u32 = 8;
pub const RADIX: u32 = 1 << RADIX_BITS;
// The occluder of a block that this frame leaves as it is.
pub const UNDAMAGED: u32 = 0xFFFFFFFF;

// What a pass draws into.
pub const INTO_LAYER: u32 = 0;
pub const INTO_SURFACES: u32 = 1;
pub const INTO_MASKS: u32 = 2;
// What a clip does to a tile. Any other value is the address of the tile's mask in the atlas.
pub const CLIP_OUTSIDE: u32 = 0;
pub const CLIP_INSIDE: u32 = 1;

// The kinds of filter operation, and the size of the record of one.
pub const FILTER_RESAMPLE: u32 = 0;
pub const FILTER_BLUR: u32 = 1;
pub const FILTER_MATRIX: u32 = 2;
pub const FILTER_COMBINE: u32 = 3;
pub const FILTER_TEXELS: u32 = 9;
// Flags for those of an operation's values that are linear light: its inputs, its arithmetic and its output.
pub const LIGHT_FIRST: u32 = 1;
pub const LIGHT_SECOND: u32 = 2;
pub const LIGHT_WORK: u32 = 4;
pub const LIGHT_OUTPUT: u32 = 8;
// The first input's edge pixels go on beyond it.
pub const FILTER_CLAMPS: u32 = 16;
// Colours are kept at or below alpha.
pub const FILTER_LIMITS: u32 = 32;
pub const FILTER_MIXING_SHIFT: u32 = 8;
// Flags for the alpha of a host's view.
pub const ALPHA_STRAIGHT: u32 = 16;
pub const ALPHA_IGNORED: u32 = 32;

// What the debug view shows.
pub const VIEW_PATCHES: u32 = 1;
pub const VIEW_HIERARCHY: u32 = 2;
pub const VIEW_LIST_LENGTHS: u32 = 3;

// Descriptor bindings. A buffer that a hot loop reads also has a texel view.
pub const BIND_GEOMETRY_TEXELS: u32 = 0;
pub const BIND_SCENE_TEXELS: u32 = 1;
pub const BIND_INSTANCE_TEXELS: u32 = 2;
pub const BIND_OCCLUDER_TEXELS: u32 = 3;
pub const BIND_ENTRY_TEXELS: u32 = 4;
pub const BIND_ENTRY_PAIRS: u32 = 5;
pub const BIND_TILE_TEXELS: u32 = 6;
pub const BIND_GEOMETRY: u32 = 7;
pub const BIND_SCENE: u32 = 8;
pub const BIND_WORK: u32 = 9;
pub const BIND_INSTANCES: u32 = 10;
pub const BIND_PLACES: u32 = 11;
pub const BIND_SUMS: u32 = 12;
pub const BIND_HUGE: u32 = 13;
pub const BIND_WINDOWS: u32 = 14;
pub const BIND_OCCLUDERS: u32 = 15;
pub const BIND_ENTRIES: u32 = 16;
pub const BIND_TILES: u32 = 17;
pub const BIND_RESUME: u32 = 18;
pub const BIND_CLIPS: u32 = 19;
pub const BIND_LAYER: u32 = 20;
pub const BIND_ATLAS: u32 = 21;
pub const BIND_LAYER_SOURCE: u32 = 22;

// Specialisation constants, after those that all methods share.
pub const SPEC_TEAM_SIZE: u32 = SHARED_SPECS;
pub const SPEC_ANY_GENERAL: u32 = SHARED_SPECS + 1;
pub const SPEC_LAYERED: u32 = SHARED_SPECS + 2;
pub const SPEC_LONG: u32 = SHARED_SPECS + 3;
pub const SPEC_MASK: u32 = SHARED_SPECS + 4;
pub const SPEC_FILTER: u32 = SHARED_SPECS + 5;
pub const SPEC_COUNT: u32 = SHARED_SPECS + 6;
