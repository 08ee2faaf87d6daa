// Constants that the shortcut tree's shaders and the engine share. The shader tool copies them to
// engine/src/tree/constants.rs.

#include "../encode/constants.glsl"

// An entry's word: its kind, four flags, and a segment's address or a draw's index.
const uint ENTRY_PAYLOAD = (1 << 25) - 1;
const uint ENTRY_KIND = 7 << 29;
const uint ENTRY_SEGMENT = 0;
// A path's segments come before one of these two: a filled path, or one of the shapes of a clip.
const uint ENTRY_FILL = 1 << 29;
const uint ENTRY_TEST = 2 << 29;
// A clip is written `( shapes | content )`.
const uint ENTRY_OPEN = 3 << 29;
const uint ENTRY_ACTIVATE = 4 << 29;
const uint ENTRY_CLOSE = 5 << 29;
// The flags of a segment. An end has a shortcut if it is right of the cell, within the cell's rows.
const uint SHORTCUT_SHIFT = 25;
const uint SHORTCUT_AT_TOP = 1 << SHORTCUT_SHIFT;
const uint SHORTCUT_AT_BOTTOM = 2 << SHORTCUT_SHIFT;
const uint SEGMENT_UPWARD = 1 << 27;
const uint SEGMENT_CURVED = 1 << 28;
// The flags of a path. All that is behind an opaque one can be pruned where it covers a cell.
const uint PATH_EVEN_ODD = 1 << 25;
const uint PATH_OPAQUE = 1 << 26;
// In place of a link: the entry is in no clip.
const uint NO_ENTRY = 0xFFFFFFFF;
// In place of a leaf's length: the node has four children.
const uint INNER_NODE = 0xFFFFFFFF;
// Added to a leaf's length if it may have segments. If not, all its samples are alike.
const uint LEAF_HAS_SEGMENTS = 1 << 30;

// One workgroup takes this many entries, so that a count within it fits in seven bits.
const uint ENTRY_CHUNK = 128;
const uint MAX_LEVELS = 21;
// A cell is split while its segments times its area are over this.
const uint SPLIT_WORK = 128;
// The most entries that the samples of one unit area may visit.
const uint MAX_STEPS = 32768;

// The scene starts with the root, the size of a texture, and two texels of sample columns. Draws come after them.
const uint HEADER_ROOT = 0;
const uint HEADER_TEXTURE = 1;
const uint HEADER_COLUMNS = 2;
const uint HEADER_TEXELS = 4;
const uint RUN_TEXELS = 2;

// Each level of richness also handles those below it: solid paint, plain gradients, and then clips and any paint.
const uint RICHNESS_SOLID = 0;
const uint RICHNESS_GRADIENTS = 1;
const uint RICHNESS_ALL = 2;

const uint WARP_PROJECTIVE = 0;
const uint WARP_LENS = 1;
const uint WARP_TWIST = 2;
const uint WARP_VISOR = 3;

const uint KERNEL_BOX = 0;
const uint KERNEL_TENT = 1;
const uint KERNEL_MITCHELL = 2;
const uint KERNEL_CARDINAL = 3;
// Which unit areas the sampler takes: all, those in leaves without segments, or the others, which that phase queues.
const uint PHASE_ALL = 0;
const uint PHASE_FLAT = 1;
const uint PHASE_QUEUED = 2;
// One invocation of the recursive filter makes this many pixels.
const uint RECURSIVE_RUN = 16;

// Descriptor bindings.
const uint BIND_GEOMETRY = 0;
const uint BIND_SCENE_TEXELS = 1;
const uint BIND_SCENE = 2;
const uint BIND_SEGMENT_TEXELS = 3;
const uint BIND_SEGMENTS = 4;
const uint BIND_NODE_TEXELS = 5;
const uint BIND_NODES = 6;
const uint BIND_ENTRY_TEXELS = 7;
const uint BIND_ENTRIES = 8;
const uint BIND_MARKS = 9;
const uint BIND_SUMS = 10;
const uint BIND_PREFIXES = 11;
const uint BIND_CELLS = 12;
const uint BIND_LEVELS = 13;
const uint BIND_SHARE_TEXELS = 14;
const uint BIND_SHARES = 15;
const uint BIND_PLANE_TEXELS = 16;
const uint BIND_PLANES = 17;
const uint BIND_LAYER = 18;
const uint BIND_ATLAS = 19;

// Specialisation constants, after those that all methods share.
const uint SPEC_RICHNESS = SHARED_SPECS;
const uint SPEC_WARPED = SHARED_SPECS + 1;
const uint SPEC_QUADS = SHARED_SPECS + 2;
const uint SPEC_KERNEL = SHARED_SPECS + 3;
const uint SPEC_PHASE = SHARED_SPECS + 4;
const uint SPEC_COUNT = SHARED_SPECS + 5;
