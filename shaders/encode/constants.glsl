// Constants of the records that every GPU method reads. The shader tool copies them, with their comments, to
// engine/src/encode/constants.rs. So every constants.glsl keeps to one `const uint NAME = EXPRESSION;` a line.

// A tile is 8 x 8 pixels. The atlas is a sequence of tiles, and is this many of them wide.
const uint TILE_SHIFT = 3;
const uint TILE_SIZE = 1 << TILE_SHIFT;
const uint ATLAS_COLUMNS = 512;

// The size of a draw, in texels of 16 bytes.
const uint DRAW_TEXELS = 2;

// A paint level is a set of these flags. Only a translucent edge needs a transmittance for each sample.
const uint PAINT_TRANSLUCENT = 1;
const uint PAINT_GRADIENT = 2;
const uint PAINT_LEVELS = 4;

// A draw word has the draw's index and says what its paint is like. Bits 25 to 29 are each method's own.
const uint DRAW_INDEX_MASK = (1 << 24) - 1;
// The paint is a pattern, a sweep or a shadow.
const uint DRAW_RICH_PAINT = 1 << 24;
const uint DRAW_PAINT_SHIFT = 30;
const uint DRAW_TRANSLUCENT = PAINT_TRANSLUCENT << DRAW_PAINT_SHIFT;

// The kind word of a gradient or a pattern.
const uint GRADIENT_RADIAL = 1;
const uint GRADIENT_REPEAT = 2;
const uint GRADIENT_REFLECT = 4;
const uint GRADIENT_SWEEP = 8;
const uint GRADIENT_SHADOW = 16;
const uint PATTERN = 32;
const uint PATTERN_NEAREST = 64;
const uint PATTERN_BICUBIC = 128;
const uint RICH_KINDS = GRADIENT_SWEEP | GRADIENT_SHADOW | PATTERN;
// Two bits for x, then two for y.
const uint PATTERN_WRAP_SHIFT = 8;
const uint WRAP_CLAMP = 0;
const uint WRAP_REPEAT = 1;
const uint WRAP_REFLECT = 2;
const uint WRAP_TRANSPARENT = 3;

// The specialisation constants that all methods share. Each method numbers its own from SHARED_SPECS on.
const uint SPEC_WAVE_SIZE = 0;
const uint SPEC_TEXEL_LOADS = 1;
const uint SPEC_SAMPLES = 2;
const uint SPEC_LINEAR = 3;
const uint SPEC_ENCODING = 4;
const uint SHARED_SPECS = 5;
