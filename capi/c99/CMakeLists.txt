# add_subdirectory(c99), and then target_link_libraries(YOUR_TARGET PRIVATE tausync::patcher).
# Before that, TAUSYNC_ISAS may list the instruction sets whose patches are taken. The default is all.
cmake_minimum_required(VERSION 3.13)
project(tausync_patcher C)

add_library(tausync_patcher STATIC
    tausync_decoder.c
    tausync_digest.c
    tausync_message.c
    tausync_object.c
    tausync_patcher.c
    tausync_references.c
    tausync_saved.c
    tausync_updater.c)
add_library(tausync::patcher ALIAS tausync_patcher)
target_include_directories(tausync_patcher PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
set_target_properties(tausync_patcher PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)

# So that the linker can drop the calls that a program does not make.
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(tausync_patcher PRIVATE -ffunction-sections -fdata-sections)
endif()

foreach(isa IN LISTS TAUSYNC_ISAS)
    if(NOT isa MATCHES "^(thumb2|riscv|aarch64|x86-64|none)$")
        message(FATAL_ERROR "TAUSYNC_ISAS has '${isa}': give some of thumb2;riscv;aarch64;x86-64, or none")
    endif()
    string(REPLACE "none" "no_isa" name "${isa}")
    string(MAKE_C_IDENTIFIER "${name}" name)
    string(TOUPPER "${name}" name)
    target_compile_definitions(tausync_patcher PRIVATE "TAUSYNC_WITH_${name}")
endforeach()
