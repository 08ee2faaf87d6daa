// The colours of a batch of samples, from the leaves that they fall in.
//
// The including shader defines QUADS, a quarter of the batch; PER_SAMPLE, whether each sample's colour is wanted or only
// their sum; RICHNESS; LINEAR; and the loads.

const uint PIXELS = 1;
const vec2 PIXEL_STEP = vec2(0.0);
const uint BATCH = 4 * QUADS;
const bool LAYERED = RICHNESS == RICHNESS_ALL;
const bool RICH_PAINTS = LAYERED;
// A sample that lets less than this through is done.
const float NEARLY_OPAQUE = 1.0 / 1024.0;

#include "../encode/atlas.glsl"
#include "../encode/paint.glsl"

struct Leaf {
    uint first;
    uint end;
    vec4 box;
    bool is_flat;
};

// The samples' positions in tree space, and what has been found of their colours.
vec4 sample_xs[QUADS];
vec4 sample_ys[QUADS];
vec4 sample_colors[BATCH];
vec4 color_sum = vec4(0.0);
uint steps_taken = 0;
// Set if a leaf was left unfinished: at MAX_STEPS, or because the driver ended a loop.
bool is_cut_short = false;

// Where four samples are in their unit area. Each has a row of its own.
void sample_offsets(uint quad, uint count, out vec4 xs, out vec4 ys) {
    uvec4 columns = uvec4(load_scene(HEADER_COLUMNS + quad / 4)[quad % 4]) >> uvec4(0, 8, 16, 24) & 0xFF;
    xs = (vec4(ivec4(columns)) + 0.5) / float(count);
    ys = (float(4 * quad) + vec4(0.5, 1.5, 2.5, 3.5)) / float(count);
}

// 1 for each of four samples that is among the first `count`.
vec4 samples_present(uint quad, uint count) {
    return vec4(lessThan(4 * quad + uvec4(0, 1, 2, 3), uvec4(count)));
}

// The point must be in the root.
Leaf find_leaf(vec2 point) {
    Root root = load_root();
    ivec2 position = ivec2(floor(point)) - root.corner;
    Node node = load_node(0);
    uint level = root.levels;
    while (node.count == INNER_NODE) {
        level--;
        node = load_node(node.first + (position.x >> level & 1) + (position.y >> level & 1) * 2);
    }
    ivec2 corner = (position >> level << level) + root.corner;
    vec4 box = vec4(corner, corner + (1 << level));
    return Leaf(node.first, node.first + node.count % LEAF_HAS_SEGMENTS, box, node.count < LEAF_HAS_SEGMENTS);
}

// Adds what a segment and its shortcuts do to the samples' winding numbers.
void add_segment(uint word, inout ivec4 windings[QUADS]) {
    vec4 ends = uintBitsToFloat(load_segment(word & ENTRY_PAYLOAD));
    int direction = (word & SEGMENT_UPWARD) != 0 ? -1 : 1;
    int beside = (word & SHORTCUT_AT_TOP) != 0 ? -direction : 0;
    int below = beside + ((word & SHORTCUT_AT_BOTTOM) != 0 ? direction : 0);
    bvec4 on_right[QUADS];
    if ((word & SEGMENT_CURVED) != 0) {
        Curve curve = load_curve((word & ENTRY_PAYLOAD) + 1);
        [[unroll]] for (uint i = 0; i < BATCH; i++) {
            on_right[i / 4][i % 4] = curve_has_on_right(curve, vec2(sample_xs[i / 4][i % 4], sample_ys[i / 4][i % 4]));
        }
    } else {
        float slope = clamp((ends.z - ends.x) / greater(ends.w - ends.y, 1e-20), -1e12, 1e12);
        [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
            // This is an fma for the reason that `curve_has_on_right` gives.
            vec4 crossings = fma(sample_ys[quad] - ends.y, vec4(slope), ends.xxxx);
            on_right[quad] = greaterThanEqual(sample_xs[quad], crossings);
        }
    }
    vec2 extent = vec2(lesser(ends.x, ends.z), greater(ends.x, ends.z));
    [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
        vec4 limit = mix(extent.yyyy, extent.xxxx, on_right[quad]);
        ivec4 level = mix(ivec4(beside), ivec4(beside + direction), lessThan(sample_xs[quad], limit));
        level = mix(ivec4(below), level, lessThan(sample_ys[quad], ends.wwww));
        windings[quad] += mix(level, ivec4(0), lessThan(sample_ys[quad], ends.yyyy));
    }
}

// The flat-clipping machine, which needs no stack. A sample's state is 0 while it is processing. It is twice a depth
// while it skips the rest of that clip's shapes, having passed one, and one more than that while it skips the content.
ivec4 next_states(ivec4 states, uint kind, int depth, bvec4 is_inside) {
    ivec4 passed = ivec4(2 * depth);
    bvec4 is_processing = equal(states, ivec4(0));
    if (kind == ENTRY_TEST) {
        return mix(states, mix(states, passed, is_inside), is_processing);
    } else if (kind == ENTRY_ACTIVATE) {
        return mix(mix(states, ivec4(0), equal(states, passed)), passed + 1, is_processing);
    } else if (kind == ENTRY_CLOSE) {
        // A clip among another's shapes has then passed for that one.
        return mix(mix(states, passed - 2, equal(states, passed)), ivec4(0), equal(states, passed + 1));
    }
    return states;
}

// Blends a leaf, front to back, into the samples for which `transmittance` is 1. Paints are evaluated once, at `centre`.
void walk_leaf(Leaf leaf, vec4 transmittance[QUADS], vec2 centre, float detail_bias) {
    ivec4 states[QUADS];
    [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
        states[quad] = ivec4(0);
    }
    int depth = 0;
    uint index = leaf.first;
    uint last_step = leaf.first + (MAX_STEPS - min(steps_taken, MAX_STEPS));
    bool is_done = index == leaf.end;
    while (!is_done) {
        ivec4 windings[QUADS];
        [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
            windings[quad] = ivec4(0);
        }
        LeafEntry entry = load_leaf_entry(index++);
        while (entry.word < ENTRY_FILL) {
            add_segment(entry.word, windings);
            entry = load_leaf_entry(index++);
            if (entry.word >= ENTRY_FILL || index >= last_step) {
                break;
            }
        }
        uint kind = LAYERED ? entry.word & ENTRY_KIND : ENTRY_FILL;
        vec4 paint[PIXELS] = { vec4(0.0) };
        if ((entry.word & ENTRY_KIND) == ENTRY_FILL) {
            evaluate_paint(load_paint(entry.word), centre - 0.5, detail_bias, RICHNESS != RICHNESS_SOLID, paint);
        }
        depth += kind == ENTRY_OPEN ? 1 : 0;
        vec4 seen = vec4(0.0);
        vec4 remaining = vec4(0.0);
        [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
            bvec4 is_inside = bvec4(windings[quad] + entry.winding & ((entry.word & PATH_EVEN_ODD) != 0 ? 1 : -1));
            vec4 weights = mix(vec4(0.0), transmittance[quad], is_inside);
            if (LAYERED) {
                weights = mix(weights, vec4(0.0), bvec4(states[quad]));
                states[quad] = next_states(states[quad], kind, depth, is_inside);
            }
            transmittance[quad] -= weights * paint[0].a;
            remaining += transmittance[quad];
            seen += weights;
            [[unroll]] for (uint i = 0; i < (PER_SAMPLE ? 4 : 0); i++) {
                sample_colors[4 * quad + i] += paint[0] * weights[i];
            }
        }
        depth -= kind == ENTRY_CLOSE ? 1 : 0;
        color_sum += paint[0] * (seen.x + seen.y + seen.z + seen.w);
        is_done = entry.word >= ENTRY_FILL && (index == leaf.end || remaining.x + remaining.y + remaining.z + remaining.w < NEARLY_OPAQUE);
        if (is_done || index >= last_step) {
            break;
        }
    }
    steps_taken += index - leaf.first;
    is_cut_short = is_cut_short || !is_done;
}

vec4 within(uint quad, vec4 box) {
    vec4 across = vec4(greaterThanEqual(sample_xs[quad], box.xxxx)) * vec4(lessThan(sample_xs[quad], box.zzzz));
    return across * vec4(greaterThanEqual(sample_ys[quad], box.yyyy)) * vec4(lessThan(sample_ys[quad], box.wwww));
}

// Schedules samples that may be anywhere by cell: each leaf is walked once, for all the samples that fall in it.
// `pending` is 1 for those that are wanted, and none outside `bounds` is. A `centre` beyond FAR is no point.
void walk_by_cell(vec4 pending[QUADS], vec4 bounds, vec2 centre, float detail_bias) {
    [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
        pending[quad] *= within(quad, bounds);
    }
    for (uint turn = 0; turn < BATCH; turn++) {
        vec2 point = vec2(FAR);
        [[unroll]] for (uint i = 0; i < BATCH; i++) {
            point = pending[i / 4][i % 4] != 0.0 ? vec2(sample_xs[i / 4][i % 4], sample_ys[i / 4][i % 4]) : point;
        }
        if (point.x == FAR) {
            break;
        }
        Leaf leaf = find_leaf(point);
        vec4 here[QUADS];
        vec4 left = vec4(0.0);
        [[unroll]] for (uint quad = 0; quad < QUADS; quad++) {
            here[quad] = pending[quad] * within(quad, leaf.box);
            pending[quad] -= here[quad];
            left += pending[quad];
        }
        walk_leaf(leaf, here, abs(centre.x) < FAR ? centre : point, detail_bias);
        if (left == vec4(0.0)) {
            break;
        }
    }
}
