// The counters through which one stage sizes the next.

layout(binding = BIND_WORK, std430) buffer WorkBuffer { Work work[]; };

// Reserves `count` places in a queue whose consumer takes `per_group` to a workgroup. Returns the first.
uint reserve(uint queue, uint count, uint per_group, uint capacity) {
    uint first = atomicAdd(work[queue].count, count);
    uint groups = (min(first + count, capacity) + per_group - 1) / per_group;
    if (groups * per_group >= first + per_group) {
        atomicMax(work[queue].groups, groups);
    }
    return first;
}
