// An exclusive prefix sum of one row of `sums`, in place, by one wave.

layout(binding = BIND_SUMS, std430) buffer Sums { uint sums[]; };

// The row's sums are `stride` apart. Returns its total.
uint scan_row(uint first, uint length, uint stride) {
    uint total = 0;
    for (uint start = 0; start < length; start += lane_count) {
        bool is_present = start + lane < length;
        uint before = wave_scan(is_present ? sums[first + (start + lane) * stride] : 0, total);
        if (is_present) {
            sums[first + (start + lane) * stride] = before;
        }
    }
    return total;
}
