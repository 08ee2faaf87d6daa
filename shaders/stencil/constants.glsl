// Constants that the stencil method's shaders and the engine share.
// The shader tool copies them to engine/src/stencil/constants.rs.

#include "../backend/constants.glsl"

// Specialisation constants, after those that all methods share.
const uint SPEC_LOOK_UP = SHARED_SPECS;
const uint SPEC_GRADIENTS = SHARED_SPECS + 1;
const uint SPEC_RICH_PAINTS = SHARED_SPECS + 2;
const uint SPEC_COUNT = SHARED_SPECS + 3;
