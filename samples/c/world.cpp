#include "world.hpp"

namespace {

void fill(VkCommandBuffer commands, VkRect2D rect, uint32_t rgb) {
    CpatchColor color = cpatch_rgb(rgb);
    VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{color.r, color.g, color.b, 1}}}};
    VkClearRect area{rect, 0, 1};
    vkCmdClearAttachments(commands, 1, &clear, 1, &area);
}

} // namespace

World::World(const Gpu &gpu) : device_(gpu.host.device), allocator_(gpu.allocator) {
    VkImageCreateInfo image{VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, nullptr, 0, VK_IMAGE_TYPE_2D, FORMAT, {SIZE.width, SIZE.height, 1}, 1, 1};
    image.samples = VK_SAMPLE_COUNT_1_BIT;
    image.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    VmaAllocationCreateInfo memory{0, VMA_MEMORY_USAGE_AUTO};
    check(vmaCreateImage(allocator_, &image, &memory, &image_, &image_memory_, nullptr));
    VkImageViewCreateInfo view{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, nullptr, 0, image_, VK_IMAGE_VIEW_TYPE_2D, FORMAT};
    view.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    check(vkCreateImageView(device_, &view, nullptr, &view_));

    create_pass();
    VkFramebufferCreateInfo framebuffer{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 1, &view_, SIZE.width, SIZE.height, 1};
    check(vkCreateFramebuffer(device_, &framebuffer, nullptr, &framebuffer_));

    VkBufferCreateInfo buffer{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 4 * SIZE.width * SIZE.height, VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    memory.flags = VMA_ALLOCATION_CREATE_HOST_ACCESS_RANDOM_BIT | VMA_ALLOCATION_CREATE_MAPPED_BIT;
    memory.requiredFlags = VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VmaAllocationInfo mapped{};
    check(vmaCreateBuffer(allocator_, &buffer, &memory, &readback_, &readback_memory_, &mapped));
    pixels = static_cast<const uint8_t *>(mapped.pMappedData);
}

void World::create_pass() {
    VkAttachmentDescription color{0, FORMAT, VK_SAMPLE_COUNT_1_BIT, VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_STORE};
    color.finalLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    VkAttachmentReference reference{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    VkSubpassDescription subpass{0, VK_PIPELINE_BIND_POINT_GRAPHICS, 0, nullptr, 1, &reference};
    VkSubpassDependency then_copied{0, VK_SUBPASS_EXTERNAL, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                    VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, VK_ACCESS_TRANSFER_READ_BIT};
    VkRenderPassCreateInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 1, &color, 1, &subpass, 1, &then_copied};
    check(vkCreateRenderPass(device_, &info, nullptr, &pass));
}

World::~World() {
    vkDestroyFramebuffer(device_, framebuffer_, nullptr);
    vkDestroyRenderPass(device_, pass, nullptr);
    vkDestroyImageView(device_, view_, nullptr);
    vmaDestroyImage(allocator_, image_, image_memory_);
    vmaDestroyBuffer(allocator_, readback_, readback_memory_);
}

void World::begin(VkCommandBuffer commands) const {
    VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer_, {{0, 0}, SIZE}};
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    for (uint32_t band = 0; band < 12; band++) {
        fill(commands, {{0, int32_t(30 * band)}, {SIZE.width, 30}}, 0x203060 + 0x100804 * band);
    }
    for (uint32_t tower = 0; tower < 16; tower++) {
        uint32_t height = 50 + tower * 53 % 110;
        fill(commands, {{int32_t(40 * tower), int32_t(SIZE.height - height)}, {34, height}}, 0x181C2C);
    }
}

void World::end(VkCommandBuffer commands) const {
    vkCmdEndRenderPass(commands);
    VkBufferImageCopy all{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {0, 0, 0}, {SIZE.width, SIZE.height, 1}};
    vkCmdCopyImageToBuffer(commands, image_, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, readback_, 1, &all);
    VkMemoryBarrier then_read{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &then_read, 0, nullptr, 0, nullptr);
}
