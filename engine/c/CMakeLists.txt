# Builds the C library with cargo, and installs it with its headers, a pkg-config file and a CMake package.
cmake_minimum_required(VERSION 3.20)

get_filename_component(workspace "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
file(STRINGS "${workspace}/Cargo.toml" version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(cpatch VERSION ${version} LANGUAGES C)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(CPATCH_FEATURES default CACHE STRING "The cargo features, separated by commas")
set(CPATCH_TARGET "" CACHE STRING "The Rust target, if it is not this machine's")
set(CPATCH_CARGO_FLAGS "" CACHE STRING "A list of further arguments for cargo build")
find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin" REQUIRED)

set(target_dir "${workspace}/target")
if(DEFINED ENV{CARGO_TARGET_DIR})
    get_filename_component(target_dir "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
set(built "${target_dir}/${CPATCH_TARGET}/release")
if(CPATCH_TARGET)
    list(APPEND CPATCH_CARGO_FLAGS --target ${CPATCH_TARGET})
endif()
add_custom_target(cpatch ALL
    COMMAND "${CARGO}" build --release --package cpatch-c --target-dir "${target_dir}"
        --no-default-features "--features=${CPATCH_FEATURES}" ${CPATCH_CARGO_FLAGS}
    WORKING_DIRECTORY "${workspace}" USES_TERMINAL VERBATIM)

# The files as cargo names them, and the system libraries that Rust's own needs.
set(static_library libcpatch.a)
set(shared_library "${CMAKE_SHARED_LIBRARY_PREFIX}cpatch${CMAKE_SHARED_LIBRARY_SUFFIX}")
set(shared_folder "${CMAKE_INSTALL_LIBDIR}")
set(system_libraries pthread dl m)
if(WIN32)
    set(shared_library cpatch.dll)
    set(shared_folder "${CMAKE_INSTALL_BINDIR}")
    set(import_library libcpatch.dll.a)
    set(system_libraries advapi32 bcrypt dbghelp ntdll userenv ws2_32)
    if(MSVC)
        set(static_library cpatch.lib)
        set(import_library cpatch.dll.lib)
    endif()
    install(FILES "${built}/${import_library}" TYPE LIB)
elseif(ANDROID)
    list(REMOVE_ITEM system_libraries pthread)
endif()

install(FILES "${built}/${static_library}" TYPE LIB)
install(PROGRAMS "${built}/${shared_library}" DESTINATION "${shared_folder}")
install(FILES include/cpatch.h include/cpatch.hpp TYPE INCLUDE)
install(DIRECTORY ../glsl/ DESTINATION "${CMAKE_INSTALL_DATADIR}/cpatch")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/cpatch")
configure_package_config_file(cmake/cpatchConfig.cmake.in cpatchConfig.cmake INSTALL_DESTINATION "${package_folder}")
write_basic_package_version_file(cpatchConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/cpatchConfig.cmake" "${PROJECT_BINARY_DIR}/cpatchConfigVersion.cmake"
    DESTINATION "${package_folder}")

file(RELATIVE_PATH prefix_from_pc "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
list(JOIN system_libraries " -l" system_flags)
configure_file(cmake/cpatch.pc.in cpatch.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/cpatch.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
