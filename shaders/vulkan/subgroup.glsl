// Every subgroup operation that the shaders use.
//
// A shader that includes this runs one subgroup, a "wave", in each workgroup, so it never needs a workgroup barrier.
// All lanes must reach each call together. With EMULATE_SUBGROUPS the same calls go through shared memory, which lets
// tests run the shaders at widths that their driver does not have.

#ifndef EMULATE_SUBGROUPS
#extension GL_KHR_shader_subgroup_basic : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#endif

layout(local_size_x_id = SPEC_WAVE_SIZE) in;

// This invocation's place in the wave, and the wave's size. Set by `wave_enter`.
uint lane;
uint lane_count;

#ifndef EMULATE_SUBGROUPS

uint last_invocation;

// Returns whether this invocation is in the wave. A driver may run narrower subgroups than it reports; the first of
// them then does the whole workgroup's work.
bool wave_enter() {
    uvec4 present = subgroupBallot(true);
    lane = subgroupBallotExclusiveBitCount(present);
    lane_count = subgroupBallotBitCount(present);
    last_invocation = subgroupBallotFindMSB(present);
    return gl_SubgroupID == 0;
}

uvec4 wave_ballot(bool vote) {
    return subgroupBallot(vote);
}

uint ballot_count(uvec4 ballot) {
    return subgroupBallotBitCount(ballot);
}

// How many lanes before this one are in the ballot.
uint ballot_rank(uvec4 ballot) {
    return subgroupBallotExclusiveBitCount(ballot);
}

// The value of the last lane.
uint wave_last(uint value) {
    return subgroupShuffle(value, last_invocation);
}

uint wave_inclusive_sum(uint value) {
    return subgroupInclusiveAdd(value);
}

// Orders the wave's accesses to shared memory.
void wave_sync() {
    subgroupMemoryBarrierShared();
    subgroupBarrier();
}

#else

shared uint wave_values[gl_WorkGroupSize.x];

bool wave_enter() {
    lane = gl_LocalInvocationID.x;
    lane_count = gl_WorkGroupSize.x;
    return true;
}

void wave_sync() {
    memoryBarrierShared();
    barrier();
}

void wave_publish(uint value) {
    wave_sync();
    wave_values[lane] = value;
    wave_sync();
}

shared uint wave_votes[4];

uvec4 wave_ballot(bool vote) {
    wave_sync();
    if (lane < 4) {
        wave_votes[lane] = 0;
    }
    wave_sync();
    if (vote) {
        atomicOr(wave_votes[lane / 32], 1u << (lane % 32));
    }
    wave_sync();
    return uvec4(wave_votes[0], wave_votes[1], wave_votes[2], wave_votes[3]);
}

uint ballot_count(uvec4 ballot) {
    ivec4 counts = bitCount(ballot);
    return counts.x + counts.y + counts.z + counts.w;
}

uint ballot_rank(uvec4 ballot) {
    ivec4 before = int(lane) - ivec4(0, 32, 64, 96);
    uvec4 partial = (uvec4(1) << clamp(before, 0, 31)) - 1;
    return ballot_count(ballot & mix(partial, uvec4(~0u), greaterThanEqual(before, ivec4(32))));
}

uint wave_last(uint value) {
    wave_publish(value);
    return wave_values[lane_count - 1];
}

uint wave_inclusive_sum(uint value) {
    wave_publish(value);
    for (uint other = 0; other < lane; other++) {
        value += wave_values[other];
    }
    return value;
}

#endif

bool is_last_lane() {
    return lane == lane_count - 1;
}

// Returns `total` plus the values of the lanes before this one, and adds all the lanes' values to `total`.
uint wave_scan(uint value, inout uint total) {
    uint through = total + wave_inclusive_sum(value);
    total = wave_last(through);
    return through - value;
}
