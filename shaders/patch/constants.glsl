// Constants that the patch method's shaders and the engine share.
// The shader tool copies them to engine/src/patch/stages/constants.rs.

#include "../encode/constants.glsl"

// A block, the level above the tile, is 8 x 8 tiles. It is also the unit of damage.
const uint BLOCK_SHIFT = 6;
const uint BLOCK_SIZE = 1 << BLOCK_SHIFT;
const uint BLOCK_TILES = BLOCK_SIZE / TILE_SIZE;
// A patch whose bounds span no more tiles than this, each way, is listed in all of them untested.
const uint SMALL_TILES = 2;

// The size of a patch, in texels of 16 bytes.
const uint PATCH_TEXELS = 3;
// One texel of the run table serves this many patch instances.
const uint RUN_TABLE_SPAN = 32;

// Each geometry level's shader also handles the levels below it.
const uint GEOMETRY_SOLID = 0;
const uint GEOMETRY_LINES = 1;
const uint GEOMETRY_CURVES = 2;
const uint GEOMETRY_GENERAL = 3;
// A tile's class is its geometry level times PAINT_LEVELS plus its paint level. With a clip's edge, a pattern, a sweep
// or a shadow in it, the tile is "rich", and its class is this plus its geometry level.
const uint CLASS_RICH = 4 * PAINT_LEVELS;
// The class of a list of several rounds, and of every tile of a clip's mask.
const uint CLASS_LONG = CLASS_RICH + 4;
const uint CLASS_COUNT = CLASS_LONG + 1;

// The flags that this method adds to a draw word: what the draw is like, and what is known of the patch in a tile.
// The matrix does more than scale and translate, or mirrors x.
const uint DRAW_GENERAL = 1 << 25;
const uint DRAW_CROSSES_LEFT = 1 << 26;
const uint DRAW_CROSSES_RIGHT = 1 << 27;
const uint DRAW_SOLID = 1 << 28;
// The edge of the draw's clip crosses the tile.
const uint DRAW_CLIPPED = 1 << 29;

// A key: the tile, the pixel rows and pairs of columns that the patch may touch, and the shader that it needs.
const uint KEY_TILE_MASK = 0xFFFF;
const uint KEY_ROWS_SHIFT = 16;
const uint KEY_COLUMNS_SHIFT = 24;
const uint KEY_GEOMETRY_SHIFT = 28;
const uint KEY_PAINT_SHIFT = DRAW_PAINT_SHIFT;
// The tile of a hidden entry, which the sort drops.
const uint NO_TILE = KEY_TILE_MASK;

// The indices of the work counters.
const uint WORK_HUGE = 0;
const uint WORK_WINDOWS = 1;
const uint WORK_STAGED = 2;
// The input of each of the two passes of the sort.
const uint WORK_SORT = 3;
const uint WORK_CLASSES = 5;
// Not zero if a buffer was too small, which the engine's bounds rule out.
const uint WORK_OVERFLOW = WORK_CLASSES + CLASS_COUNT;
const uint WORK_COUNT = WORK_OVERFLOW + 1;

const uint RADIX_BITS = 8;
const uint RADIX = 1 << RADIX_BITS;
// The size of workgroups whose invocations are independent.
const uint GROUP_SIZE = 64;
// The occluder of a block that this frame leaves as it is.
const uint UNDAMAGED = 0xFFFFFFFF;

// What a pass draws into.
const uint INTO_LAYER = 0;
const uint INTO_SURFACES = 1;
const uint INTO_MASKS = 2;
// What a clip does to a tile. Any other value is the address of the tile's mask in the atlas.
const uint CLIP_OUTSIDE = 0;
const uint CLIP_INSIDE = 1;

// The kinds of filter operation, and the size of the record of one.
const uint FILTER_RESAMPLE = 0;
const uint FILTER_BLUR = 1;
const uint FILTER_MATRIX = 2;
const uint FILTER_COMBINE = 3;
const uint FILTER_TEXELS = 9;
// Flags for those of an operation's values that are linear light: its inputs, its arithmetic and its output.
const uint LIGHT_FIRST = 1;
const uint LIGHT_SECOND = 2;
const uint LIGHT_WORK = 4;
const uint LIGHT_OUTPUT = 8;
// The first input's edge pixels go on beyond it.
const uint FILTER_CLAMPS = 16;
// Colours are kept at or below alpha.
const uint FILTER_LIMITS = 32;
const uint FILTER_MIXING_SHIFT = 8;
// Flags for the alpha of a host's view.
const uint ALPHA_STRAIGHT = 16;
const uint ALPHA_IGNORED = 32;

// What the debug view shows.
const uint VIEW_PATCHES = 1;
const uint VIEW_HIERARCHY = 2;
const uint VIEW_LIST_LENGTHS = 3;

// Descriptor bindings. A buffer that a hot loop reads also has a texel view.
const uint BIND_GEOMETRY_TEXELS = 0;
const uint BIND_SCENE_TEXELS = 1;
const uint BIND_ITEM_TEXELS = 2;
const uint BIND_OCCLUDER_TEXELS = 3;
const uint BIND_KEY_TEXELS = 4;
const uint BIND_KEY_QUADS = 5;
const uint BIND_VALUE_TEXELS = 6;
const uint BIND_TILE_TEXELS = 7;
const uint BIND_WORK = 8;
const uint BIND_COUNTS = 9;
const uint BIND_SUMS = 10;
const uint BIND_ITEMS = 11;
const uint BIND_OCCLUDERS = 12;
const uint BIND_KEYS = 13;
const uint BIND_VALUES = 14;
const uint BIND_TILES = 15;
const uint BIND_QUEUES = 16;
const uint BIND_RESUME = 17;
const uint BIND_GEOMETRY = 18;
const uint BIND_SCENE = 19;
const uint BIND_CLIPS = 20;
const uint BIND_LAYER = 21;
const uint BIND_ATLAS = 22;

// Specialisation constants, after those that all methods share.
const uint SPEC_CHUNK = SHARED_SPECS;
const uint SPEC_WINDOWS_PER_GROUP = SHARED_SPECS + 1;
const uint SPEC_PARTITION = SHARED_SPECS + 2;
const uint SPEC_ANY_GENERAL = SHARED_SPECS + 3;
const uint SPEC_PIXELS = SHARED_SPECS + 4;
const uint SPEC_GEOMETRY = SHARED_SPECS + 5;
const uint SPEC_PAINT = SHARED_SPECS + 6;
const uint SPEC_LONG = SHARED_SPECS + 7;
const uint SPEC_TILES_PER_GROUP = SHARED_SPECS + 8;
const uint SPEC_FINE_GROUP_SIZE = SHARED_SPECS + 9;
const uint SPEC_FEW_REGISTERS = SHARED_SPECS + 10;
const uint SPEC_SHARED_QUADS = SHARED_SPECS + 11;
const uint SPEC_LAYERED = SHARED_SPECS + 12;
const uint SPEC_MASK = SHARED_SPECS + 13;
const uint SPEC_FILTER = SHARED_SPECS + 14;
const uint SPEC_COUNT = SHARED_SPECS + 15;
