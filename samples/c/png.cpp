#include "png.hpp"

#include <algorithm>
#include <fstream>
#include <stdexcept>

namespace {

std::string big_endian(size_t value) {
    return {char(value >> 24), char(value >> 16), char(value >> 8), char(value)};
}

std::string chunk(const std::string &type, const std::string &data) {
    uint32_t crc = ~0u;
    for (uint8_t byte : type + data) {
        crc ^= byte;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
        }
    }
    return big_endian(data.size()) + type + data + big_endian(~crc);
}

// A zlib stream of stored blocks.
std::string stored(const std::string &data) {
    std::string stream = "\x78\x01";
    for (size_t start = 0, size = 0; start < data.size(); start += size) {
        size = std::min<size_t>(data.size() - start, 0xFFFF);
        stream += {char(start + size == data.size()), char(size), char(size >> 8), char(~size), char(~size >> 8)};
        stream.append(data, start, size);
    }
    uint32_t sum = 1, sum_of_sums = 0;
    for (uint8_t byte : data) {
        sum = (sum + byte) % 65521;
        sum_of_sums = (sum_of_sums + sum) % 65521;
    }
    return stream + big_endian(sum_of_sums << 16 | sum);
}

} // namespace

void write_png(const std::string &path, const uint8_t *rgba, uint32_t width, uint32_t height) {
    const char NO_FILTER = 0, BITS = 8, RGBA = 6;
    std::string rows;
    for (size_t y = 0; y < height; y++) {
        rows += NO_FILTER;
        rows.append(rgba + y * width * 4, rgba + (y + 1) * width * 4);
    }
    const std::string header = big_endian(width) + big_endian(height) + std::string{BITS, RGBA, 0, 0, 0};
    std::ofstream file(path, std::ios::binary);
    file << "\x89PNG\r\n\x1A\n" << chunk("IHDR", header) << chunk("IDAT", stored(rows)) << chunk("IEND", "") << std::flush;
    if (!file) {
        throw std::runtime_error("cannot write " + path);
    }
}
