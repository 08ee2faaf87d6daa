// Constants for drawing into the host's target.
// The shader tool copies them to engine/src/backend/constants.rs.

#include "../encode/constants.glsl"

// What the values of the host's target mean.
const uint ENCODING_SRGB = 0;
const uint ENCODING_LINEAR = 1;
const uint ENCODING_PQ = 2;
// The composite draws those cells of a grid over the layer that hold something.
const uint COVER_COLUMNS = 32;
const uint COVER_ROWS = 24;
