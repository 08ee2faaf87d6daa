// A frame from plain C99, with the host's job system and allocation callbacks. It links no Vulkan loader.
#define VK_NO_PROTOTYPES
#include "check.h"

#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define LOADER_FUNCTION(name) GetProcAddress(LoadLibraryA("vulkan-1.dll"), name)
#else
#include <dlfcn.h>
#define LOADER_FUNCTION(name) dlsym(dlopen("libvulkan.so.1", RTLD_NOW), name)
#endif

#define VK(name) ((PFN_##name)host.get_instance_proc_addr(host.instance, #name))
#define VK_OK(call) CHECK((call) == VK_SUCCESS)

enum { SIDE = 16, MOST_JOBS = 1024, HEADER = 256 };

static CpatchHost host;

// A job system that is always busy: it runs nothing until the end.
static CpatchJob *jobs[MOST_JOBS];
static int job_count;

static void spawn(void *user, CpatchJob *job) {
    CHECK(user == jobs && job_count < MOST_JOBS);
    jobs[job_count++] = job;
}

// With that job system, all calls are on one thread.
static int allocations, frees;

typedef struct {
    void *start;
    size_t size;
} Block;

static void *VKAPI_CALL allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope) {
    char *start = malloc(size + 2 * HEADER), *memory = start + 2 * HEADER - (uintptr_t)start % HEADER;
    (void)user, (void)scope;
    CHECK(start != NULL && alignment <= HEADER);
    ((Block *)memory)[-1] = (Block){start, size};
    allocations++;
    return memory;
}

static void VKAPI_CALL release(void *user, void *memory) {
    (void)user;
    if (memory != NULL) {
        free(((Block *)memory)[-1].start);
        frees++;
    }
}

static void *VKAPI_CALL reallocate(void *user, void *old, size_t size, size_t alignment, VkSystemAllocationScope scope) {
    void *memory = size > 0 ? allocate(user, size, alignment, scope) : NULL;
    if (memory != NULL && old != NULL) {
        memcpy(memory, old, ((Block *)old)[-1].size < size ? ((Block *)old)[-1].size : size);
    }
    release(user, old);
    return memory;
}

static void open_device(void) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
    VkInstanceCreateInfo instance = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo device = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    uintptr_t address = (uintptr_t)LOADER_FUNCTION("vkGetInstanceProcAddr");
    CHECK(address != 0);
    OK(cpatch_host_init(&host, sizeof host));
    host.get_instance_proc_addr = (PFN_vkGetInstanceProcAddr)address;
    VK_OK(VK(vkCreateInstance)(&instance, NULL, &host.instance));
    CHECK(VK(vkEnumeratePhysicalDevices)(host.instance, &(uint32_t){1}, &host.physical_device) >= 0);
    OK(cpatch_check_device(&host));
    VK_OK(VK(vkCreateDevice)(host.physical_device, &device, NULL, &host.device));
}

static VkDeviceMemory mappable_memory(VkBuffer buffer) {
    const VkMemoryPropertyFlags wanted = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO};
    VkPhysicalDeviceMemoryProperties offered;
    VkMemoryRequirements needed;
    VkDeviceMemory memory;
    VK(vkGetPhysicalDeviceMemoryProperties)(host.physical_device, &offered);
    VK(vkGetBufferMemoryRequirements)(host.device, buffer, &needed);
    while (!(needed.memoryTypeBits >> info.memoryTypeIndex & 1) || ~offered.memoryTypes[info.memoryTypeIndex].propertyFlags & wanted) {
        info.memoryTypeIndex++;
    }
    info.allocationSize = needed.size;
    VK_OK(VK(vkAllocateMemory)(host.device, &info, NULL, &memory));
    VK_OK(VK(vkBindBufferMemory)(host.device, buffer, memory, 0));
    return memory;
}

static void record_with_copy(const CpatchFrame *frame, VkCommandBuffer commands, VkBuffer buffer) {
    VkImageMemoryBarrier to_copy = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT,
                                    .oldLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, .newLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                    .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    VkMemoryBarrier to_read = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {SIDE, SIDE, 1}};
    CpatchLayerImage layer;
    OK(cpatch_frame_image(frame, &layer));
    to_copy.image = layer.image;
    VK_OK(VK(vkBeginCommandBuffer)(commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    OK(cpatch_frame_record(frame, commands));
    VK(vkCmdPipelineBarrier)(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, 1, &to_copy);
    VK(vkCmdCopyImageToBuffer)(commands, layer.image, to_copy.newLayout, buffer, 1, &all);
    VK(vkCmdPipelineBarrier)(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_read, 0, NULL, 0, NULL);
    VK_OK(VK(vkEndCommandBuffer)(commands));
}

static void run_and_read(const CpatchFrame *frame, unsigned char pixels[SIDE][SIDE][4]) {
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 4 * SIDE * SIDE, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkCommandBufferAllocateInfo from = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
    VkCommandBuffer commands;
    VkSubmitInfo submission = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    VkBuffer buffer;
    VkQueue queue;
    void *mapped;
    VK_OK(VK(vkCreateBuffer)(host.device, &info, NULL, &buffer));
    VkDeviceMemory memory = mappable_memory(buffer);
    VK_OK(VK(vkCreateCommandPool)(host.device, &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &from.commandPool));
    VK_OK(VK(vkAllocateCommandBuffers)(host.device, &from, &commands));
    record_with_copy(frame, commands, buffer);
    VK(vkGetDeviceQueue)(host.device, 0, 0, &queue);
    VK_OK(VK(vkQueueSubmit)(queue, 1, &submission, VK_NULL_HANDLE));
    VK_OK(VK(vkQueueWaitIdle)(queue));
    VK_OK(VK(vkMapMemory)(host.device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    memcpy(pixels, mapped, info.size);
    VK(vkDestroyCommandPool)(host.device, from.commandPool, NULL);
    VK(vkDestroyBuffer)(host.device, buffer, NULL);
    VK(vkFreeMemory)(host.device, memory, NULL);
}

static void draw_a_disc(CpatchMethod method) {
    unsigned char pixels[SIDE][SIDE][4];
    CpatchNodeOptions options;
    CpatchFrameInfo info;
    CpatchFrameStats stats;
    CpatchNode *node;
    CpatchScene *scene;
    CpatchPath *path;
    CpatchFrame *frame;
    OK(cpatch_node_options_init(&options, sizeof options));
    options.method = method;
    options.lazy_pipelines = 1;
    OK(cpatch_node_create(&host, &options, &node));
    OK(cpatch_scene_create(&scene));
    OK(cpatch_path_create(&path));
    OK(cpatch_path_ellipse(path, 8, 8, 6, 6));
    OK(cpatch_frame_info_init(&info, sizeof info));
    info.number = 1;
    info.width = info.height = SIDE;
    OK(cpatch_scene_push_transform(scene, NULL));
    OK(cpatch_scene_fill(scene, path, CPATCH_FILL_NON_ZERO, NULL, cpatch_rgb(0xFF8000)));
    INVALID(cpatch_node_prepare(node, scene, &info, &frame));
    OK(cpatch_scene_pop(scene));
    OK(cpatch_node_prepare(node, scene, &info, &frame));
    cpatch_path_destroy(path);
    cpatch_scene_destroy(scene);
    OK(cpatch_frame_stats(frame, &stats, sizeof stats));
    run_and_read(frame, pixels);
    CHECK(stats.draws == 1 && !memcmp(pixels[8][8], "\xFF\x80\0\xFF", 4) && !memcmp(pixels[1][1], "\0\0\0", 4));
    cpatch_node_destroy(node);
    cpatch_frame_destroy(frame);
}

int main(void) {
    VkAllocationCallbacks callbacks = {.pfnAllocation = allocate, .pfnReallocation = reallocate, .pfnFree = release};
    OK(cpatch_set_job_system(spawn, jobs));
    open_device();
    host.allocation_callbacks = &callbacks;
    draw_a_disc(CPATCH_METHOD_PATCH);
    draw_a_disc(CPATCH_METHOD_TREE);
    CHECK(job_count > 0);
    while (job_count > 0) {
        OK(cpatch_job_run(jobs[--job_count]));
    }
    VK(vkDestroyDevice)(host.device, NULL);
    VK(vkDestroyInstance)(host.instance, NULL);
#ifndef _WIN32
    // Some drivers for Windows, and wine, make no use of the callbacks.
    CHECK(allocations > 0);
#endif
    CHECK(frees == allocations);
    puts("ok: a frame is drawn from C");
    return 0;
}
