// Every subgroup operation that the shaders use.
//
// A shader that includes this has workgroups of one subgroup, a "wave", so it never needs a workgroup barrier. All
// lanes must reach each call together. With EMULATE_SUBGROUPS the same calls go through shared memory, which lets tests
// run the shaders at widths that their driver does not have.

#ifndef EMULATE_SUBGROUPS
#extension GL_KHR_memory_scope_semantics : require
#extension GL_KHR_shader_subgroup_basic : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#endif

layout(local_size_x_id = SPEC_WAVE_SIZE) in;

const uint WAVE_SIZE = gl_WorkGroupSize.x;
// In a narrow wave, a few shuffles do the work of a ballot or a scan in fewer steps.
const bool IS_NARROW = WAVE_SIZE < 16;

// This invocation's place in its wave, the wave's size, and the invocation's place in the workgroup. `wave_enter` sets
// them. Intel's drivers and MoltenVK may run narrower subgroups than they report, though never of fewer than 8 lanes.
// A workgroup is then several waves, and `lane_count` is less than WAVE_SIZE.
uint lane;
uint lane_count;
uint seat;

#ifndef EMULATE_SUBGROUPS

// Returns whether this is the workgroup's first wave.
bool wave_enter() {
    lane = IS_NARROW ? gl_LocalInvocationID.x : gl_SubgroupInvocationID;
    lane_count = IS_NARROW ? WAVE_SIZE : subgroupBallotBitCount(subgroupBallot(true));
    seat = IS_NARROW ? lane : gl_SubgroupID * lane_count + lane;
    return IS_NARROW || gl_SubgroupID == 0;
}

// The value that the lane `from` has.
uint wave_shuffle(uint value, uint from) {
    return subgroupShuffle(value, from);
}

// Each component comes from a lane of its own.
uvec2 wave_shuffle(uvec2 value, uvec2 from) {
    return uvec2(wave_shuffle(value.x, from.x), wave_shuffle(value.y, from.y));
}

uvec3 wave_shuffle(uvec3 value, uvec3 from) {
    return uvec3(wave_shuffle(value.xy, from.xy), wave_shuffle(value.z, from.z));
}

uvec4 wide_ballot(bool vote) {
    return subgroupBallot(vote);
}

uint wide_inclusive_sum(uint value) {
    return subgroupInclusiveAdd(value);
}

// Orders the wave's accesses to shared memory.
void wave_sync() {
    subgroupMemoryBarrierShared();
    subgroupBarrier();
}

// No lane goes on until all have come this far. That orders their atomic operations, without the cost of a fence.
void wave_join() {
    controlBarrier(gl_ScopeSubgroup, gl_ScopeSubgroup, 0, 0);
}

#else

// lavapipe's time to compile a shader grows steeply with its barriers, so an exchange of values takes only one. For that,
// exchanges take turns with two halves of the memory: when one half is written again, all lanes have passed the barrier
// of the other half, and so have finished reading.
shared uint wave_values[3][2 * WAVE_SIZE];
uint wave_half = 0;
shared uint wave_votes[2];

bool wave_enter() {
    lane = seat = gl_LocalInvocationID.x;
    lane_count = WAVE_SIZE;
    return true;
}

void wave_sync() {
    memoryBarrierShared();
    barrier();
}

void wave_join() {
    barrier();
}

// Shuffles the first `count` components.
uvec3 wave_exchange(uvec3 value, uint count, uvec3 from) {
    wave_half ^= WAVE_SIZE;
    [[unroll]] for (uint i = 0; i < count; i++) {
        wave_values[i][wave_half + lane] = value[i];
    }
    wave_sync();
    [[unroll]] for (uint i = 0; i < count; i++) {
        value[i] = wave_values[i][wave_half + from[i]];
    }
    return value;
}

uint wave_shuffle(uint value, uint from) {
    return wave_exchange(uvec3(value), 1, uvec3(from)).x;
}

uvec2 wave_shuffle(uvec2 value, uvec2 from) {
    return wave_exchange(value.xyy, 2, from.xyy).xy;
}

uvec3 wave_shuffle(uvec3 value, uvec3 from) {
    return wave_exchange(value, 3, from);
}

uvec4 wide_ballot(bool vote) {
    wave_sync();
    if (lane < 2) {
        wave_votes[lane] = 0;
    }
    wave_sync();
    if (vote) {
        atomicOr(wave_votes[lane / 32], 1u << (lane % 32));
    }
    wave_sync();
    return uvec4(wave_votes[0], wave_votes[1], 0, 0);
}

uint wide_inclusive_sum(uint value) {
    uint sum = wave_shuffle(value, lane);
    for (uint other = 0; other < lane; other++) {
        sum += wave_values[0][wave_half + other];
    }
    return sum;
}

#endif

uvec2 wave_shuffle(uvec2 value, uint from) {
    return wave_shuffle(value, uvec2(from));
}

vec3 wave_shuffle(vec3 value, uint from) {
    return uintBitsToFloat(wave_shuffle(floatBitsToUint(value), uvec3(from)));
}

bool is_last_lane() {
    return lane == lane_count - 1;
}

uint wave_last(uint value) {
    return wave_shuffle(value, lane_count - 1);
}

// The bitwise or of the values of a team: `size` neighbouring lanes, where that is a power of two up to 8.
uint team_or(uint value, uint size) {
    [[unroll]] for (uint level = 0; level < 3; level++) {
        if ((1u << level) < size) {
            value |= wave_shuffle(value, lane ^ (1u << level));
        }
    }
    return value;
}

bool wave_any(bool vote) {
    if (IS_NARROW) {
        return team_or(uint(vote), WAVE_SIZE) != 0;
    }
    return wide_ballot(vote).xy != uvec2(0);
}

uint wave_inclusive_sum(uint value) {
    if (!IS_NARROW) {
        return wide_inclusive_sum(value);
    }
    [[unroll]] for (uint level = 0; level < 3; level++) {
        uint before = wave_shuffle(value, (lane - (1u << level)) & (WAVE_SIZE - 1));
        value += lane >= (1u << level) ? before : 0;
    }
    return value;
}

// Returns `total` plus the values of the lanes before this one, and adds all the lanes' values to `total`.
uint wave_scan(uint value, inout uint total) {
    uint through = total + wave_inclusive_sum(value);
    total = wave_last(through);
    return through - value;
}

// Where a lane stands among those that have the same value.
struct Rank {
    // How many of them come before it, and the last of them all.
    uint before;
    uint last_lane;
};

// Only the low `bits` bits of the values may differ.
Rank wave_rank(uint value, uint bits) {
    if (IS_NARROW) {
        Rank rank = Rank(0, lane);
        [[unroll]] for (uint distance = 1; distance < WAVE_SIZE; distance++) {
            uint other = lane ^ distance;
            bool is_peer = wave_shuffle(value, other) == value;
            rank.before += uint(all(bvec2(is_peer, other < lane)));
            rank.last_lane = max(rank.last_lane, is_peer ? other : 0);
        }
        return rank;
    }
    uvec2 peers = wide_ballot(true).xy;
    [[unroll]] for (uint bit = 0; bit < bits; bit++) {
        bool is_set = (value & (1u << bit)) != 0;
        peers &= wide_ballot(is_set).xy ^ (is_set ? 0u : ~0u);
    }
    uint below = (1u << (lane % 32)) - 1;
    ivec2 before = bitCount(peers & (lane < 32 ? uvec2(below, 0) : uvec2(~0u, below)));
    return Rank(before.x + before.y, peers.y != 0 ? 32 + findMSB(peers.y) : findMSB(peers.x));
}
