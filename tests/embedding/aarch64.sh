# Linux on aarch64, under qemu: a cross build through a toolchain file, and the unit tests that hold
# the vector kernels to the scalar ones.
source tests/embedding/common.sh

qemu=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
build_for_another_elf_target aarch64
build_consumer cross -DCMAKE_TOOLCHAIN_FILE=../toolchains/aarch64-linux.cmake -DSOURCE="$root" \
    "${foreign[@]}"
aarch64-linux-gnu-nm -g --defined-only "$outside/cross/_deps/planarmap-build/libplanarmap.a" |
    only_pm "the archive"
run_consumer cross "${qemu[@]}"

# The layers that hold kernels, as a crate of their own: the others would take minutes to compile.
mkdir -p "$outside/kernels/src"
cd "$outside/kernels"
cp "$root/Cargo.lock" .
ln -s "$root"/src/{error*,control*,memory,field,linalg,poly,vision} src
cat >src/lib.rs <<EOF
#![no_std]
#![allow(unexpected_cfgs, unused)]
extern crate alloc;
extern crate std;
$(printf 'mod %s;\n' error control memory field linalg poly)
mod vision {
    pub mod numeric;
    pub mod real_map;
}
use error::Status;
EOF
cat >Cargo.toml <<EOF
[package]
name = "kernels"
edition = "2024"

[features]
default = ["std"]
std = []

[dependencies]
$(grep -E '^(hashbrown|heapless|libm|spin) =' "$root/Cargo.toml")

# Rust's own library compiles quickest without optimisation, and the tests hardly run it.
[profile.dev]
opt-level = 2
debug = false
debug-assertions = false
overflow-checks = true
incremental = false
package."*".opt-level = 0
EOF
export RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=${qemu[*]}
/usr/bin/cargo test -Zbuild-std --target aarch64-unknown-linux-gnu --lib --target-dir "$cache/aarch64" \
    -- field:: linalg:: poly::tests numeric:: tracing::projection:: | tee "$outside/log"
grep -q 'neon_is_chosen ... ok' "$outside/log" || fail "NEON was not tested"
grep -q 'tracing::projection::.* ok' "$outside/log" || fail "the projection onto the fold was not tested"
