# -m32 gives a library for 32-bit x86.
# It also stands for the builds that leave out the rationals.
source tests/embedding/common.sh

build_for_another_elf_target x86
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
