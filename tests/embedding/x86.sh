# -m32 gives a library for 32-bit x86, and a target of another width is refused.
# It also stands for the builds that leave out the rationals.
source tests/embedding/common.sh

if CFLAGS=-m32 cmake -S . -B "$outside/refused" -DPLANARMAP_RUST_TARGET=x86_64-unknown-linux-gnu \
    >"$outside/log" 2>&1 || ! grep 'makes 32-bit code' "$outside/log"; then
    fail "a 64-bit library for a 32-bit compiler is not refused by name"
fi

build_for_another_target x86
# The package that would give -m32 the kernel's headers conflicts with the cross compilers.
CFLAGS=-m32 CXXFLAGS='-m32 -idirafter /usr/include/x86_64-linux-gnu' \
    build_consumer narrow -DSOURCE="$root" "${foreign[@]}" \
    -DPLANARMAP_RATIONAL=OFF
run_consumer narrow
CFLAGS=-m32 CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc CARGO_TARGET_DIR=$cache/x86 \
    scripts/build-library --build-std --without-rational "$outside/lib"
for file in "$outside"/{narrow/c-planarmap,lib/libplanarmap.{a,so}}; do
    [[ $(readelf -h "$file") == *ELF32* ]] || fail "$file is not for 32 bits"
done
