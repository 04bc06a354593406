# The firmware example under qemu. Debian's Rust comes with the sources that the target needs.
source tests/embedding/common.sh

cmake -S c-examples/firmware -B "$outside" -DCMAKE_TOOLCHAIN_FILE=cortex-m4.cmake \
    -DPLANARMAP_CARGO=/usr/bin/cargo -DPLANARMAP_BUILD_STD=ON \
    -DPLANARMAP_CARGO_TARGET_DIR="$cache/firmware"
cmake --build "$outside"
arm-none-eabi-size "$outside/firmware"
timeout 120 qemu-system-arm -M mps2-an386 -display none -serial none -monitor none -semihosting \
    -kernel "$outside/firmware"
