# A HUD in a C++ game that uses volk and VMA. It sees only the installed package:
#
#     tools/install-c PREFIX
#     cmake -S samples/c -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && build/hud hud.png
cmake_minimum_required(VERSION 3.20)
project(hud LANGUAGES CXX)

find_package(cpatch REQUIRED)
find_package(Threads REQUIRED)

include(crates.cmake)
# The Vulkan SDK has volk and VMA. Debian has only volk, as libvulkan-volk-dev.
set(in_sdk HINTS ENV VULKAN_SDK PATH_SUFFIXES include/volk include/vma Include/Volk Include/vma)
find_path(VOLK_DIR volk.h ${in_sdk} REQUIRED)
find_path(VMA_DIR vk_mem_alloc.h ${in_sdk})
if(NOT VMA_DIR)
    find_in_crate(vma_header vk_mem_alloc.h vk-mem 0.5.0)
    get_filename_component(VMA_DIR "${vma_header}" DIRECTORY)
endif()
find_in_crate(HUD_FONT DejaVuSans.ttf dejavu 2.37.0)

add_executable(hud main.cpp gpu.cpp hud.cpp libraries.cpp png.cpp world.cpp)
target_compile_features(hud PRIVATE cxx_std_17)
target_compile_definitions(hud PRIVATE VK_NO_PROTOTYPES "HUD_FONT=\"${HUD_FONT}\"")
target_include_directories(hud SYSTEM PRIVATE "${VOLK_DIR}" "${VMA_DIR}")
target_link_libraries(hud PRIVATE cpatch::cpatch Threads::Threads ${CMAKE_DL_LIBS})
if(WIN32)
    add_custom_command(TARGET hud POST_BUILD
        COMMAND "${CMAKE_COMMAND}" -E copy "$<TARGET_FILE:cpatch::cpatch>" "$<TARGET_FILE_DIR:hud>")
endif()
