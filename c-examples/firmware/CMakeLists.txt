# Firmware for qemu's mps2-an386 board. docs/embedding.md has the commands.
cmake_minimum_required(VERSION 3.16...3.31)
project(firmware C)

add_subdirectory(../.. planarmap)

add_executable(firmware main.c board.c)
target_compile_options(firmware PRIVATE -Os -ffreestanding -Wall -Wextra -pedantic -Werror)
# The library needs no C library, and neither does this program.
target_link_options(firmware PRIVATE
  -nostdlib "-T${PROJECT_SOURCE_DIR}/board.ld" LINKER:--gc-sections,-z,noexecstack)
target_link_libraries(firmware PRIVATE planarmap::planarmap)
