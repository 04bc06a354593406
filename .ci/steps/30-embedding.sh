# Builds and uses the library in each way that docs/embedding.md describes.
need g++ binutils make cmake ninja-build pkg-config git clang lld llvm python3 python3-venv \
    rustc-web rust-web-src cargo-web gcc-arm-none-eabi qemu-system-arm \
    qemu-user g++-aarch64-linux-gnu libc6-dev-arm64-cross libc6-dev-i386 lib32stdc++-12-dev \
    g++-mingw-w64-x86-64-win32 wine wine64

# Other steps wait for the library that the first builds. Then the longest come first.
in_pairs tests/embedding/{hosted,macos,firmware,freestanding,aarch64,crate,x86,windows,targets}.sh
