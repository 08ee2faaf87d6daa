// The game's device and memory, and how it lends them to cpatch.
#pragma once

#include "check.hpp"

#include <vk_mem_alloc.h>

#include <functional>

class Gpu {
  public:
    Gpu();
    Gpu(const Gpu &) = delete;
    ~Gpu();

    // Records a command buffer, submits it and waits. A game would keep several in flight.
    void run(const std::function<void(VkCommandBuffer)> &record) const;

    // The game's handles, with VMA as the source of all device memory.
    CpatchHost host = cpatch::defaults(cpatch_host_init);
    VmaAllocator allocator = nullptr;

  private:
    void choose_device();

    VkQueue queue_ = VK_NULL_HANDLE;
    VkCommandPool pool_ = VK_NULL_HANDLE;
};
