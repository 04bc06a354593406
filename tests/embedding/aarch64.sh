# Linux on aarch64, under qemu: a cross build through a toolchain file, and the unit tests that hold
# the vector kernels to the scalar ones.
source tests/embedding/common.sh

qemu=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
build_for_another_target aarch64
build_consumer cross -DCMAKE_TOOLCHAIN_FILE=../toolchains/aarch64-linux.cmake -DSOURCE="$root" \
    "${foreign[@]}"
aarch64-linux-gnu-nm -g --defined-only "$outside/cross/_deps/planarmap-build/libplanarmap.a" |
    only_pm "the archive"
run_consumer cross "${qemu[@]}"

export RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=${qemu[*]}
# Rust's own library compiles quickest without optimisation, and the tests hardly run it.
/usr/bin/cargo test --locked -Zbuild-std --target aarch64-unknown-linux-gnu --lib \
    --no-default-features --features std --target-dir "$cache/aarch64" \
    --config 'profile.dev.package."*".opt-level=0' \
    --config profile.dev.debug=false --config profile.dev.incremental=false \
    --config profile.dev.package.planarmap.opt-level=2 \
    --config profile.dev.package.planarmap.debug-assertions=false \
    -- field:: linalg:: poly::tests numeric::lanes contour::settle | tee "$outside/log"
grep -q 'neon_is_chosen ... ok' "$outside/log" || fail "NEON was not tested"
