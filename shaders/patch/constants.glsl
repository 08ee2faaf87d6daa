// Constants that the patch method's shaders and the engine share.
// The shader tool copies them to engine/src/patch/stages/constants.rs.

#include "../encode/constants.glsl"

// A block, the level above the tile, is 8 x 8 tiles.
const uint BLOCK_SHIFT = 6;
const uint BLOCK_SIZE = 1 << BLOCK_SHIFT;
const uint BLOCK_TILES = BLOCK_SIZE / TILE_SIZE;
// A patch whose bounds touch no more tiles than this is "small": it is listed in all of them untested.
const uint SMALL_AREA = 4;

// The size of a patch, in texels of 16 bytes.
const uint PATCH_TEXELS = 3;
// One texel of the run table serves this many patch instances.
const uint RUN_TABLE_SPAN = 32;

// The flags that this method adds to a draw word: what the draw is like, and what is known of the patch in a tile.
// The matrix does more than scale and translate, or mirrors x.
const uint DRAW_GENERAL = 1 << 25;
const uint DRAW_CROSSES_LEFT = 1 << 26;
const uint DRAW_CROSSES_RIGHT = 1 << 27;
const uint DRAW_SOLID = 1 << 28;
// The draw has a clip. The fine rasterizer takes this off in a tile that is wholly inside that.
const uint DRAW_CLIPPED = 1 << 29;

// An entry's key is its tile, and those flags of its draw word that differ from tile to tile.
const uint KEY_TILE_MASK = 0xFFFFF;
const uint KEY_FLAGS = DRAW_CROSSES_LEFT | DRAW_CROSSES_RIGHT | DRAW_SOLID;
// The tile of a hidden entry, which the sort drops.
const uint NO_TILE = KEY_TILE_MASK;

// The indices of the work counters: huge patches, windows, all entries, and those that are not hidden.
const uint WORK_HUGE = 0;
const uint WORK_WINDOWS = 1;
const uint WORK_ENTRIES = 2;
const uint WORK_VISIBLE = 3;
// The layer's tiles that one dispatch shades, and the tiles of the layer and of surfaces that take rounds.
const uint WORK_TILES = 4;
const uint WORK_LONG_TILES = 5;
// The tiles of clips that the fine rasterizer must look at, and those of them that get a mask.
const uint WORK_CLIP_TILES = 6;
const uint WORK_MASKS = 7;
// Not zero if a buffer was too small, which the engine's bounds rule out.
const uint WORK_OVERFLOW = 8;
const uint WORK_COUNT = 9;

// The most bits in a digit of the sort.
const uint RADIX_BITS = 9;
const uint RADIX = 1 << RADIX_BITS;
// The occluder of a block that this frame leaves as it is.
const uint UNDAMAGED = 0xFFFFFFFF;

// No surface is larger than this, in pixels.
const uint SPACE_SIZE = 32768;
// The size of the record of a drawn surface.
const uint REGION_TEXELS = 2;
// In a paint, this marks the address of a record of shown surfaces.
const uint SHOWS_SURFACE = 1 << 31;
// What is behind the front one of shown surfaces: nothing, a blurred picture, or a blurred alpha with a colour.
const uint BEHIND_NOTHING = 0;
const uint BEHIND_PICTURE = 1;
const uint BEHIND_SHADOW = 2;
// In place of the number of a clip's tile.
const uint NO_CLIP = 0xFFFFFFFF;
// What a clip does to a tile. Any other value is the address of the tile's mask in the atlas.
const uint CLIP_OUTSIDE = 0;
const uint CLIP_INSIDE = 1;

// The kinds of filter operation, and the size of the record of one.
const uint FILTER_RESAMPLE = 0;
const uint FILTER_BLUR = 1;
const uint FILTER_MATRIX = 2;
const uint FILTER_COMBINE = 3;
const uint FILTER_SHRINK = 4;
const uint FILTER_TEXELS = 9;
// The rarer kinds, called effects.
const uint FILTER_DILATE = 5;
const uint FILTER_ERODE = 6;
const uint FILTER_TRANSFER = 7;
const uint FILTER_CONVOLVE = 8;
const uint FILTER_EXTEND = 9;
const uint FILTER_DISPLACE = 10;
const uint FILTER_DIFFUSE = 11;
const uint FILTER_SPECULAR = 12;
const uint FILTER_NOISE = 13;
// The kinds of transfer function.
const uint TRANSFER_POWER = 0;
const uint TRANSFER_RAMP = 1;
const uint TRANSFER_STEPS = 2;
// Noise repeats after this many cells.
const uint NOISE_PERIOD = 256;
// The operations that a pipeline of the filters has: those that a shadow needs, all but the effects, or all.
const uint REPERTOIRE_SHADOWS = 0;
const uint REPERTOIRE_COLORS = 1;
const uint REPERTOIRE_EFFECTS = 2;
// How many tiles a workgroup of the filters makes.
const uint FILTER_GROUP_TILES = 8;
// Flags for those of an operation's values that are linear light: its inputs, its arithmetic and its output.
const uint LIGHT_FIRST = 1;
const uint LIGHT_SECOND = 2;
const uint LIGHT_WORK = 4;
const uint LIGHT_OUTPUT = 8;
// The first input's edge pixels go on beyond it.
const uint FILTER_CLAMPS = 16;
// Colours are kept at or below alpha.
const uint FILTER_LIMITS = 32;
// Only the output's alpha is of use.
const uint FILTER_ALPHA = 64;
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
const uint BIND_INSTANCE_TEXELS = 2;
const uint BIND_OCCLUDER_TEXELS = 3;
const uint BIND_ENTRY_TEXELS = 4;
const uint BIND_ENTRY_PAIRS = 5;
const uint BIND_TILE_TEXELS = 6;
const uint BIND_GEOMETRY = 7;
const uint BIND_SCENE = 8;
const uint BIND_WORK = 9;
const uint BIND_INSTANCES = 10;
const uint BIND_PLACES = 11;
const uint BIND_SUMS = 12;
const uint BIND_HUGE = 13;
const uint BIND_WINDOWS = 14;
const uint BIND_OCCLUDERS = 15;
const uint BIND_ENTRIES = 16;
const uint BIND_TILES = 17;
const uint BIND_RESUME = 18;
const uint BIND_CLIPS = 19;
// Each image has one binding through which it is written, and one through which it is read.
const uint BIND_LAYER = 20;
const uint BIND_ATLAS = 21;
const uint BIND_LAYER_SOURCE = 22;
const uint BIND_ATLAS_TARGET = 23;
const uint BIND_COUNT = 24;

// Specialisation constants, after those that all methods share.
const uint SPEC_TEAM_SIZE = SHARED_SPECS;
const uint SPEC_ANY_GENERAL = SHARED_SPECS + 1;
const uint SPEC_LAYERED = SHARED_SPECS + 2;
const uint SPEC_LONG = SHARED_SPECS + 3;
const uint SPEC_MASK = SHARED_SPECS + 4;
const uint SPEC_SPREADS_TILES = SHARED_SPECS + 5;
const uint SPEC_RICH_PAINTS = SHARED_SPECS + 6;
const uint SPEC_REPERTOIRE = SHARED_SPECS + 7;
const uint SPEC_COUNT = SHARED_SPECS + 8;
