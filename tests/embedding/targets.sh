# The Rust target that CMake chooses for toolchains that are not here, given what they would tell it.
source tests/embedding/common.sh

cat >"$outside/choose.cmake" <<EOF
cmake_minimum_required(VERSION 3.16...3.31)
include("$root/cmake/rust-target.cmake")
EOF
known=$(rustc --print target-list)
chooses() {
    local said
    said=$(cmake -DCMAKE_CROSSCOMPILING=ON "${@:2}" -P "$outside/choose.cmake" 2>&1) || true
    [[ $said == *"the Rust target is $1" ]] && grep -qx "$1" <<<"$known" || fail "not $1 but: $said"
}
refuses() {
    local said
    ! said=$(cmake -DCMAKE_CROSSCOMPILING=ON "${@:2}" -P "$outside/choose.cmake" 2>&1) &&
        [[ $said == *"$1"* ]] || fail "no refusal with \"$1\" but: $said"
}

triple=-DCMAKE_C_COMPILER_TARGET narrow=-DCMAKE_SIZEOF_VOID_P=4
chooses aarch64-linux-android $triple=aarch64-none-linux-android24
chooses armv7-linux-androideabi $triple=armv7-none-linux-androideabi21 $narrow
chooses x86_64-linux-android $triple=x86_64-none-linux-android24
chooses i686-linux-android $triple=i686-none-linux-android21 $narrow
chooses armv7-unknown-linux-gnueabihf $triple=arm-linux-gnueabihf $narrow
chooses aarch64-unknown-linux-gnu $triple=aarch64-poky-linux
chooses aarch64-unknown-linux-musl $triple=aarch64-linux-musl
chooses i686-pc-windows-gnu $triple=i686-w64-mingw32 $narrow
chooses aarch64-pc-windows-gnullvm $triple=aarch64-w64-windows-gnu
chooses x86_64-pc-windows-msvc -DMSVC=ON -DCMAKE_C_COMPILER_ARCHITECTURE_ID=x64
chooses i686-pc-windows-msvc -DMSVC=ON -DCMAKE_C_COMPILER_ARCHITECTURE_ID=X86 $narrow
chooses aarch64-pc-windows-msvc -DMSVC=ON -DCMAKE_C_COMPILER_ARCHITECTURE_ID=ARM64
refuses PLANARMAP_RUST_TARGET $triple=arm-none-eabi $narrow

mac=(-DAPPLE=ON -DCMAKE_SYSTEM_NAME=Darwin "$triple=arm64-apple-darwin23.0.0")
ios=("${mac[@]}" -DCMAKE_SYSTEM_NAME=iOS)
chooses aarch64-apple-darwin "${mac[@]}"
chooses x86_64-apple-darwin "${mac[@]}" -DCMAKE_OSX_ARCHITECTURES=x86_64
chooses aarch64-apple-ios "${ios[@]}" -DCMAKE_OSX_SYSROOT=iphoneos
chooses aarch64-apple-ios-sim "${ios[@]}" -DCMAKE_OSX_SYSROOT=/SDKs/iPhoneSimulator.sdk
chooses x86_64-apple-ios "${ios[@]}" -DCMAKE_OSX_SYSROOT=iphonesimulator -DCMAKE_OSX_ARCHITECTURES=x86_64
refuses lipo "${mac[@]}" '-DCMAKE_OSX_ARCHITECTURES=arm64;x86_64'

# A target of another width than the compiler's is refused.
if CFLAGS=-m32 cmake -S . -B "$outside/refused" -DPLANARMAP_RUST_TARGET=x86_64-unknown-linux-gnu \
    >"$outside/log" 2>&1 || ! grep 'makes 32-bit code' "$outside/log"; then
    fail "a 64-bit library for a 32-bit compiler is not refused by name"
fi
