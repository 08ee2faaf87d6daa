// The counters through which one stage sizes the next.

layout(binding = BIND_WORK, std430) buffer WorkBuffer { Work work[]; };

// Reserves a place in a queue for each lane that wants one, with one atomic addition for the whole wave. The queue's
// consumer takes `per_group` to a workgroup, and ignores what is beyond `capacity`.
uint wave_reserve(uint queue, bool is_wanted, uint per_group, uint capacity) {
    uint count = 0;
    uint rank = wave_scan(uint(is_wanted), count);
    uint first = 0;
    if (all(bvec2(is_last_lane(), count != 0))) {
        first = atomicAdd(work[queue].count, count);
        uint groups = (min(first + count, capacity) + per_group - 1) / per_group;
        if (groups * per_group >= first + per_group) {
            atomicMax(work[queue].groups, groups);
        }
    }
    return wave_last(first) + rank;
}
