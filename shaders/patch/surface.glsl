// The paint that shows a group: one surface pixel for pixel, over a blurred one that is enlarged as it is read.
//
// So a drop shadow is blurred small and in alpha alone, and is moved, tinted and put behind its content with no surface
// at full size. `ShownRecord` in engine/src/patch/stages/records.rs is the record.

struct Front {
    AtlasView view;
    // Where the view's corner is in the target.
    vec2 corner_px;
    // One of the BEHIND_ constants.
    uint behind;
};

struct Behind {
    AtlasView view;
    // These take a position in the target to one in the view.
    vec2 scale;
    vec2 shift;
    // It is cut off at these edges: left, top, right and bottom.
    vec4 edges_px;
    // For a shadow. Premultiplied.
    vec4 color;
};

Front load_front(uint record) {
    uvec4 words = load_scene(record + 1);
    return Front(load_view(record), uintBitsToFloat(words.xy), words.z);
}

Behind load_behind(uint record) {
    vec4 map = scene_floats(record + 3);
    return Behind(load_view(record + 2), map.xy, map.zw, scene_floats(record + 4), scene_floats(record + 5));
}

vec4 shown_pixel(AtlasView view, vec2 pixel) {
    vec4 stored = view_pixel_or_clear(view, pixel);
    return LINEAR ? decode_light(stored) : stored;
}

// Puts a bilinear enlargement behind `colors`. A strip is a column, so its pixels share the view's rows.
void add_behind(Behind behind, bool is_shadow, vec2 strip_px, inout vec4 colors[PIXELS]) {
    vec2 first = (strip_px + 0.5) * behind.scale + behind.shift - 0.5;
    float step = PIXEL_STEP.y * behind.scale.y;
    float left = floor(first.x);
    float last_row = ceil(first.y + step * float(PIXELS - 1));
    vec4 sums[PIXELS];
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        sums[pixel] = vec4(0.0);
    }
    // See "Loops" in pass.glsl for why this has two exits.
    for (float row = floor(first.y); row <= last_row; row++) {
        vec4 color = shown_pixel(behind.view, vec2(left, row));
        if (first.x != left) {
            color = mix(color, shown_pixel(behind.view, vec2(left + 1.0, row)), first.x - left);
        }
        [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
            sums[pixel] += color * greater(1.0 - abs(first.y + step * float(pixel) - row), 0.0);
        }
        if (row >= last_row) {
            break;
        }
    }
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        vec2 position = strip_px + PIXEL_STEP * float(pixel);
        bool is_within = all(bvec4(greaterThanEqual(position, behind.edges_px.xy), lessThan(position, behind.edges_px.zw)));
        float through = is_within ? 1.0 - colors[pixel].a : 0.0;
        colors[pixel] += is_shadow ? behind.color * (sums[pixel].a * through) : sums[pixel] * through;
    }
}

void evaluate_surface(Paint paint, vec2 strip_px, out vec4 colors[PIXELS]) {
    uint record = paint.source & ~SHOWS_SURFACE;
    Front front = load_front(record);
    float least_alpha = 1.0;
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] = shown_pixel(front.view, strip_px + PIXEL_STEP * float(pixel) - front.corner_px);
        least_alpha = lesser(least_alpha, colors[pixel].a);
    }
    if (all(bvec2(front.behind != BEHIND_NOTHING, least_alpha < 1.0))) {
        // With a constant for its kind, a shadow's copy of the code keeps only alpha.
        Behind behind = load_behind(record);
        if (!RICH_PAINTS || front.behind == BEHIND_SHADOW) {
            add_behind(behind, true, strip_px, colors);
        } else {
            add_behind(behind, false, strip_px, colors);
        }
    }
    [[unroll]] for (uint pixel = 0; pixel < PIXELS; pixel++) {
        colors[pixel] *= unpack_color(paint.color);
    }
}
