# Zig's clang and linker, which bring what they need of Apple's SDK. ZIG names the program.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_C_COMPILER "$ENV{ZIG}" cc -target aarch64-macos)
set(CMAKE_CXX_COMPILER "$ENV{ZIG}" c++ -target aarch64-macos)
find_program(CMAKE_INSTALL_NAME_TOOL llvm-install-name-tool PATHS /usr/lib/llvm-14/bin)
find_program(CMAKE_AR llvm-ar)
find_program(CMAKE_RANLIB llvm-ranlib)
