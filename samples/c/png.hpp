// Writes PNG files without compression, so that the sample needs no image library.
#pragma once

#include <cstdint>
#include <string>

void write_png(const std::string &path, const uint8_t *rgba, uint32_t width, uint32_t height);
