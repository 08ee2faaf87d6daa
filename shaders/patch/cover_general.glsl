// The samples of a quad that a patch covers, under any matrix.
//
// A projective map keeps lines straight. So the edges of the box, a straight side and the edges of a curve's triangle
// are each a half-plane of the tile, which a sample row crosses once. Only the samples within a triangle are tested
// one by one. A half-plane is a vec3 whose product with (x, y, 1) is not negative within it.

// The homogeneous position in shape space, as three such functions of the position in the tile.
struct ShapeSpace {
    vec3 x;
    vec3 y;
    vec3 w;
};

ShapeSpace load_shape_space(uint matrices, bool is_crisp) {
    vec3 row = scene_floats(matrices + min(lane, 2)).xyz;
    row.z += dot(row.xy, is_crisp ? tile_px + centre_from_crisp_sample() : tile_px);
    return ShapeSpace(wave_shuffle(row, 0), wave_shuffle(row, 1), wave_shuffle(row, 2));
}

// Where a coordinate of shape space is at least `limit`. Patches that share a limit must get the same half-plane.
vec3 plane_from(vec3 coordinate, vec3 w, float limit) {
    precise vec3 plane = fma(vec3(-limit), w, coordinate);
    return plane;
}

// How many samples of each row are left of a half-plane's edge.
vec4 count_left_of_edge(vec3 plane, Quad quad) {
    precise vec4 at_left = fma(plane.yyyy, quad.y, plane.zzzz);
    vec4 crossings = at_left * (-1.0 / (abs(plane.x) < 1e-30 ? 1e-30 : plane.x));
    return samples_left_of(keep_within(crossings, vec2(0.0, float(COLUMNS))), quad);
}

bool is_on_right(vec3 plane) {
    return plane.x > -1e-30;
}

uint samples_within(vec3 plane, vec4 counts) {
    return first_samples(counts) ^ (is_on_right(plane) ? QUAD_MASK : 0);
}

uint samples_within(vec3 plane, Quad quad) {
    return samples_within(plane, count_left_of_edge(plane, quad));
}

// Narrows a run of samples on each row to those within a half-plane.
void limit_run(inout vec4 first, inout vec4 end, vec3 plane, vec4 counts) {
    first = is_on_right(plane) ? greater(first, counts) : first;
    end = is_on_right(plane) ? end : lesser(end, counts);
}

vec4 on_rows(vec3 plane, vec4 x, vec4 y) {
    return plane.x * x + (plane.y * y + plane.z);
}

// Which of the `lengths` samples from `first` on have a form that is not negative. Later bits mean nothing.
uint test_runs(Curve curve, vec3 u_plane, vec3 v_plane, vec3 w_plane, Quad quad, vec4 first, vec4 lengths) {
    // The form is a cubic along a row. It is expanded about the first sample, where no term is large.
    vec4 u = on_rows(u_plane, quad.x + first, quad.y);
    vec4 v = on_rows(v_plane, quad.x + first, quad.y);
    vec4 w = on_rows(w_plane, quad.x + first, quad.y);
    vec4 ends = curve.k_ends.x * u + curve.k_ends.y * w + curve.k_ends.z * v;
    vec4 corner = curve.k_corner.x * u + curve.k_corner.y * w + curve.k_corner.z * v;
    vec4 c0 = u * w * ends + v * v * corner;
    uvec4 rows = uvec4(greaterThanEqual(c0, vec4(0.0)));
    if (any(greaterThan(lengths, vec4(1.0)))) {
        // The change of u, w and v from one sample to the next.
        vec3 step = vec3(u_plane.x, w_plane.x, v_plane.x);
        float ends_step = dot(curve.k_ends, step);
        float corner_step = dot(curve.k_corner, step);
        vec4 product_step = u * step.y + w * step.x;
        vec4 square_step = v * (2.0 * step.z);
        vec4 c1 = product_step * ends + u * w * ends_step + square_step * corner + v * v * corner_step;
        vec4 c2 = (step.x * step.y) * ends + product_step * ends_step + (step.z * step.z) * corner + square_step * corner_step;
        float c3 = step.x * step.y * ends_step + step.z * step.z * corner_step;
        [[unroll]] for (uint column = 1; column < COLUMNS; column++) {
            float t = float(column);
            rows |= mix(uvec4(0), uvec4(1u << column), greaterThanEqual(c1 + t * (c2 + t * c3), c0 * (-1.0 / t)));
        }
    }
    return join_rows(rows << whole(first) & (1u << COLUMNS) - 1);
}

// The samples on a curve or right of it. Only those in `wanted` need be right.
uint right_of_curve(Curve curve, ShapeSpace space, Quad quad, uint wanted) {
    vec3 drop = space.y - curve.top.y * space.w;
    vec3 v = curve.v_row.x * (space.x - curve.top.x * space.w) + curve.v_row.y * drop;
    vec3 w = curve.inverse_height * drop - curve.corner_depth * v;
    vec3 u = space.w - v - w;
    vec4 left_of_chord = count_left_of_edge(v, quad);
    vec4 first = vec4(0.0);
    vec4 end = vec4(float(COLUMNS));
    limit_run(first, end, v, left_of_chord);
    limit_run(first, end, u, count_left_of_edge(u, quad));
    limit_run(first, end, w, count_left_of_edge(w, quad));
    // Outside its triangle, the curve goes on as its chord's line.
    uint right = samples_within(v, left_of_chord) ^ (curve.chord_on_right ? QUAD_MASK : 0);
    uint in_triangle = first_samples(end) & ~first_samples(first);
    if ((in_triangle & wanted) != 0) {
        right = right & ~in_triangle | test_runs(curve, u, v, w, quad, first, end - first) & in_triangle;
    }
    return right;
}

// The eight straight limits of a patch, shared out so that each of four neighbouring lanes has two.
struct Limits {
    // The box's left, top, right or bottom.
    vec3 box_edge;
    // The least or the greatest x of the left or the right side. It has no effect unless it is within the box.
    vec3 range_end;
    bool range_has_effect;
};

// What the limits do in a band: a bit for each edge of the box that crosses it, and for each end of a range that
// matters in it, in the order of the lanes; and whether the band is outside the box.
const uint BOX_EDGES = 1;
const uint RANGE_ENDS = 16;
const uint BAND_OUTSIDE = 256;

Limits share_out_limits(uint holder, vec4 box, ShapeSpace space) {
    bool is_odd = lane % 2 != 0;
    vec2 corner = lane % 4 < 2 ? box.xy : box.zw;
    vec2 range = share_vec2(holder + lane % 4 / 2, HELD_RANGE);
    return Limits(
        plane_from(is_odd ? space.y : space.x, space.w, is_odd ? corner.y : corner.x),
        plane_from(space.x, space.w, is_odd ? range.y : range.x),
        is_odd ? range.y < box.z : range.x > box.x);
}

// Whether all of a band is within a half-plane (x), and whether none of it is (y). `band_y` is its middle.
bvec2 test_band(vec3 plane, float band_y) {
    vec2 half_size = vec2(float(COLUMNS), band_height()) / 2.0;
    float at_middle = plane.x * half_size.x + plane.y * band_y + plane.z;
    return greaterThan(vec2(at_middle, -at_middle), vec2(dot(abs(plane.xy), half_size)));
}

uint test_limits(Limits limits, float band_y) {
    bvec2 edge = test_band(limits.box_edge, band_y);
    bvec2 end = test_band(limits.range_end, band_y);
    uint effects = !any(edge) ? BOX_EDGES << lane % 4 : (lane % 4 < 2 ? edge.y : edge.x) ? BAND_OUTSIDE : 0;
    bool end_matters = all(bvec2(limits.range_has_effect, !(lane % 2 == 0 ? end.x : end.y)));
    return team_or(effects | (end_matters ? RANGE_ENDS << lane % 4 : 0), 4);
}

// As `cover_aligned`, for the band that has its middle at the height `band_y`. What is behind the eye is within no box.
uint cover_general(uint holder, uint plan, Limits limits, ShapeSpace space, Quad quad, float band_y) {
    uint effects = test_limits(limits, band_y);
    if ((effects & BAND_OUTSIDE) != 0) {
        return 0;
    }
    uint mask = QUAD_MASK;
    [[unroll]] for (uint edge = 0; edge < 4; edge++) {
        if ((effects & BOX_EDGES << edge) != 0) {
            mask &= samples_within(wave_shuffle(limits.box_edge, edge), quad) ^ (edge < 2 ? 0 : QUAD_MASK);
        }
    }
    if ((plan & (TESTS_LEFT | TESTS_RIGHT)) != 0) {
        uint side = (plan & TESTS_LEFT) != 0 ? 0 : 1;
        [[dont_unroll]] do {
            uint from = holder + side;
            uint right;
            if ((plan & CURVED_LEFT << side) != 0) {
                right = right_of_curve(share_curve(from), space, quad, mask);
            } else {
                Line line = share_line(from);
                vec3 plane = space.x - line.top.x * space.w - line.slope * (space.y - line.top.y * space.w);
                right = samples_within(plane, quad);
            }
            // Beyond the side's own x range, the range alone decides.
            if ((effects & RANGE_ENDS << 2 * side) != 0) {
                right &= samples_within(wave_shuffle(limits.range_end, 2 * side), quad);
            }
            if ((effects & RANGE_ENDS << 2 * side + 1) != 0) {
                right |= samples_within(wave_shuffle(limits.range_end, 2 * side + 1), quad);
            }
            mask &= side == 0 ? right : ~right;
            side++;
        } while ((plan & TESTS_RIGHT) >> side != 0);
    }
    return mask;
}
