# The unit tests that hold the vector kernels to the scalar ones, on aarch64 under qemu.
source tests/embedding/common.sh

export RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
# Rust's own library compiles quickest without optimisation, and the tests hardly run it.
/usr/bin/cargo test --locked -Zbuild-std --target aarch64-unknown-linux-gnu --lib \
    --no-default-features --features std --target-dir "$cache/aarch64" \
    --config 'profile.dev.package."*".opt-level=0' \
    --config profile.dev.debug=false --config profile.dev.incremental=false \
    --config profile.dev.package.planarmap.opt-level=2 \
    --config profile.dev.package.planarmap.debug-assertions=false \
    -- field:: linalg:: poly::tests | tee "$outside/log"
grep -q 'neon_is_chosen ... ok' "$outside/log" || fail "NEON was not tested"
