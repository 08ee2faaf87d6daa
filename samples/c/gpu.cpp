#include "gpu.hpp"

#include <vector>

namespace {

VkResult allocate_with_vma(void *user, const CpatchMemoryRequest *request, CpatchMemoryBlock *block) {
    VmaAllocationCreateInfo wanted{};
    if (request->usage == CPATCH_MEMORY_DEVICE) {
        wanted.preferredFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    } else {
        wanted.flags = VMA_ALLOCATION_CREATE_MAPPED_BIT;
        wanted.requiredFlags = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
        wanted.preferredFlags = request->usage == CPATCH_MEMORY_READBACK ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT : 0;
    }
    VmaAllocation allocation = nullptr;
    VmaAllocationInfo got{};
    VkResult result = vmaAllocateMemory(static_cast<VmaAllocator>(user), &request->requirements, &wanted, &allocation, &got);
    *block = {got.deviceMemory, got.offset, got.pMappedData, allocation};
    return result;
}

void free_with_vma(void *user, const CpatchMemoryBlock *block) {
    vmaFreeMemory(static_cast<VmaAllocator>(user), static_cast<VmaAllocation>(block->token));
}

} // namespace

Gpu::Gpu() {
    check(volkInitialize());
    VkApplicationInfo application{VK_STRUCTURE_TYPE_APPLICATION_INFO};
    application.apiVersion = VK_API_VERSION_1_1;
    VkInstanceCreateInfo instance{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    instance.pApplicationInfo = &application;
    check(vkCreateInstance(&instance, nullptr, &host.instance));
    volkLoadInstance(host.instance);
    host.get_instance_proc_addr = vkGetInstanceProcAddr;
    choose_device();

    const float priority = 1;
    VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, host.queue_family, 1, &priority};
    VkDeviceCreateInfo device{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue};
    check(vkCreateDevice(host.physical_device, &device, nullptr, &host.device));
    vkGetDeviceQueue(host.device, host.queue_family, 0, &queue_);
    VkCommandPoolCreateInfo pool{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, host.queue_family};
    check(vkCreateCommandPool(host.device, &pool, nullptr, &pool_));

    VmaVulkanFunctions functions{};
    functions.vkGetInstanceProcAddr = vkGetInstanceProcAddr;
    functions.vkGetDeviceProcAddr = vkGetDeviceProcAddr;
    VmaAllocatorCreateInfo vma{};
    vma.instance = host.instance;
    vma.physicalDevice = host.physical_device;
    vma.device = host.device;
    vma.pVulkanFunctions = &functions;
    vma.vulkanApiVersion = application.apiVersion;
    check(vmaCreateAllocator(&vma, &allocator));
    host.allocate_memory = allocate_with_vma;
    host.free_memory = free_with_vma;
    host.memory_user = allocator;
}

// Takes the first graphics queue that cpatch can use.
void Gpu::choose_device() {
    uint32_t count = 0;
    check(vkEnumeratePhysicalDevices(host.instance, &count, nullptr));
    std::vector<VkPhysicalDevice> devices(count);
    check(vkEnumeratePhysicalDevices(host.instance, &count, devices.data()));
    for (VkPhysicalDevice device : devices) {
        vkGetPhysicalDeviceQueueFamilyProperties(device, &count, nullptr);
        std::vector<VkQueueFamilyProperties> families(count);
        vkGetPhysicalDeviceQueueFamilyProperties(device, &count, families.data());
        host.physical_device = device;
        for (host.queue_family = 0; host.queue_family < count; host.queue_family++) {
            if (families[host.queue_family].queueFlags & VK_QUEUE_GRAPHICS_BIT && cpatch_check_device(&host) == CPATCH_OK) {
                return;
            }
        }
    }
    throw std::runtime_error(std::string("no Vulkan device will do. ") + cpatch_last_error());
}

Gpu::~Gpu() {
    vmaDestroyAllocator(allocator);
    vkDestroyCommandPool(host.device, pool_, nullptr);
    vkDestroyDevice(host.device, nullptr);
    vkDestroyInstance(host.instance, nullptr);
}

void Gpu::run(const std::function<void(VkCommandBuffer)> &record) const {
    VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool_, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vkAllocateCommandBuffers(host.device, &allocation, &commands));
    VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin));
    record(commands);
    check(vkEndCommandBuffer(commands));
    VkSubmitInfo submission{VK_STRUCTURE_TYPE_SUBMIT_INFO};
    submission.commandBufferCount = 1;
    submission.pCommandBuffers = &commands;
    check(vkQueueSubmit(queue_, 1, &submission, VK_NULL_HANDLE));
    check(vkQueueWaitIdle(queue_));
    vkFreeCommandBuffers(host.device, pool_, 1, &commands);
}
