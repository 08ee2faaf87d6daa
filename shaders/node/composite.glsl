// What both stages of the composite know.

#include "../backend/constants.glsl"

layout(push_constant, std430) uniform Composite {
    vec2 layer_px;
    // The size of a cell of the cover grid.
    vec2 cell_px;
    // What the layer's white is in the target's linear units.
    float white;
    float opacity;
    // For each row of the grid, a bit for each cell that may hold something.
    uint cover[COVER_ROWS];
} composite;
