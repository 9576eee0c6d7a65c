# A project that takes the C99 patcher as the manual says.
cmake_minimum_required(VERSION 3.13)
project(update C)

set(TAUSYNC_ISAS thumb2)
add_subdirectory(../../c99 tausync)
add_executable(update ../../examples/update.c)
target_link_libraries(update PRIVATE tausync::patcher)
