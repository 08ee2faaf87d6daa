// The record of a filter operation, and the parameters of each kind. engine/src/patch/stages/filter.rs writes them.

struct OperationRecord {
    // The batch's first workgroup that is for this operation, the output's address, and its columns and rows of tiles.
    uint first_group;
    uint address;
    uvec2 tiles;
    // One of the kinds of operation.
    uint kind;
    // The LIGHT_ and FILTER_ flags, and the mode in which a combination mixes colours.
    uint flags;
    AtlasView inputs[2];
    // Where the output's corner is in each input, in pixels.
    vec2 corners[2];
    // The address of one of the structs below.
    uint parameters;
};

OperationRecord load_operation(uint record) {
    uvec4 words = load_scene(record);
    vec4 corners = scene_floats(record + 3);
    AtlasView inputs[2] = { load_view(record + 1), load_view(record + 2) };
    return OperationRecord(words.x, words.y, unpack_position(words.z), words.w & 0xFFFF, words.w >> 16, inputs, vec2[2](corners.xy, corners.zw), record + 4);
}

// For shrinking too, where the step is a whole number.
struct Resampling {
    // How many of the input's pixels one of the output's spans.
    vec2 step;
};

Resampling load_resampling(uint address) {
    return Resampling(scene_floats(address).xy);
}

// A Gaussian blur along one axis. From one weight to the next is a ratio, and from one ratio to the next a constant.
struct Blur {
    vec2 direction;
    // The whole number of pixels at which the kernel is cut off.
    float reach_px;
    float first_weight;
    float first_ratio;
    float ratio_change;
};

Blur load_blur(uint address) {
    vec4 first = scene_floats(address);
    vec4 second = scene_floats(address + 1);
    return Blur(first.xy, first.z, first.w, second.x, second.y);
}

// An affine map of colours with straight alpha.
struct ColorMatrix {
    mat4 columns;
    vec4 offset;
};

ColorMatrix load_color_matrix(uint address) {
    mat4 columns = mat4(scene_floats(address), scene_floats(address + 1), scene_floats(address + 2), scene_floats(address + 3));
    return ColorMatrix(columns, scene_floats(address + 4));
}

// A weighted sum, which covers the Porter-Duff operators, masks and SVG's arithmetic. All but the last field weigh a term.
struct Combination {
    // The source, and that times the destination's alpha.
    float source;
    float source_by_alpha;
    // The destination, and that times the source's alpha.
    float destination;
    float destination_by_alpha;
    // The source times the destination, the source times the destination's luminance, and 1.
    float product;
    float source_by_luminance;
    float constant;
    // The source is multiplied by this before anything else.
    float source_opacity;
};

Combination load_combination(uint address) {
    vec4 first = scene_floats(address);
    vec4 second = scene_floats(address + 1);
    return Combination(first.x, first.y, first.z, first.w, second.x, second.y, second.z, second.w);
}
