// Turns the failures of Vulkan and of cpatch into exceptions.
#pragma once

#include <volk.h>

#include <cpatch.hpp>

#include <stdexcept>
#include <string>

inline void check(VkResult result) {
    if (result < 0) {
        throw std::runtime_error("a Vulkan call failed with " + std::to_string(result));
    }
}

inline void check(CpatchStatus status) {
    if (status != CPATCH_OK) {
        throw std::runtime_error(cpatch_last_error());
    }
}
