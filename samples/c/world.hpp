// The game's own pass: a skyline, drawn into an image that is then read back.
#pragma once

#include "gpu.hpp"

class World {
  public:
    static constexpr VkFormat FORMAT = VK_FORMAT_R8G8B8A8_UNORM;
    static constexpr VkExtent2D SIZE = {640, 360};

    explicit World(const Gpu &gpu);
    World(const World &) = delete;
    ~World();

    // Begins the pass, and draws the skyline.
    void begin(VkCommandBuffer commands) const;
    // Ends the pass, and copies its image to `pixels`.
    void end(VkCommandBuffer commands) const;

    VkRenderPass pass = VK_NULL_HANDLE;
    const uint8_t *pixels = nullptr;

  private:
    void create_pass();

    VkDevice device_;
    VmaAllocator allocator_;
    VkImage image_ = VK_NULL_HANDLE;
    VkImageView view_ = VK_NULL_HANDLE;
    VkFramebuffer framebuffer_ = VK_NULL_HANDLE;
    VkBuffer readback_ = VK_NULL_HANDLE;
    VmaAllocation image_memory_ = nullptr, readback_memory_ = nullptr;
};
