# The libraries as users get them: from the script, installed by CMake and moved, and fetched.
source tests/embedding/common.sh

# All ways share one run of the compiler.
share=-DPLANARMAP_CARGO_TARGET_DIR=$root/target
scripts/build-library
cmake -S . -B "$outside/build" "$share" -DCMAKE_INSTALL_LIBDIR=lib
cmake --build "$outside/build"
install_part() { cmake --install "$outside/build" --prefix "$outside/first" --component "$1"; }
install_part planarmap_Runtime
[[ $(cd "$outside/first" && echo */lib* inc*) == 'lib/libplanarmap.so.0 lib/libplanarmap.so.0.'[0-9]*' inc*' ]] ||
    fail "the runtime is not just the shared library"
install_part planarmap_Development
cmake --install "$outside/build" --prefix "$outside/whole"
diff -r "$outside/first" "$outside/whole"
prefix=$outside/moved
mv "$outside/first" "$prefix"
rm -r "$outside/build" "$outside/whole"

for folder in target/lib "$prefix/lib"; do
    nm -D --defined-only "$folder/libplanarmap.so" | only_pm "$folder/libplanarmap.so"
    [[ $(readelf -d "$folder/libplanarmap.so") == *'[libplanarmap.so.0]'* ]] || fail "no soname"
    suits_its_neighbours "$folder/libplanarmap.a"
done

# CMake may pair any linker with binutils' objcopy. Each must keep what catches a panic.
for linker in ld.bfd ld.gold ld.lld; do
    LD=$linker scripts/seal-archive target/lto/libplanarmap.a "$outside/sealed.o"
    nm -g --defined-only "$outside/sealed.o" | only_pm "the object of $linker"
    [[ $(nm "$outside/sealed.o") == *' d DW.ref.rust_eh_personality'* ]] || fail "$linker lost the unwinder"
done

cp c-examples/reconstruct.c "$outside"
cd "$outside"

# Runs a program, which must be linked to planarmap in the given way.
reconstructs() {
    local way=static
    if [[ $(readelf -d "$2") == *libplanarmap.so.0* ]]; then way=shared; fi
    [[ $way == "$1" ]] || fail "$2 uses the $way library"
    "$2" | grep '^# equivalent'
}

# Runs the consumer's programs in a folder.
all_reconstruct() {
    for language in c cpp; do
        reconstructs static "$1/$language-planarmap"
        reconstructs shared "$1/$language-shared"
    done
}

build_consumer fetched -DSOURCE="$root" "$share"
all_reconstruct fetched
build_consumer found -DCMAKE_PREFIX_PATH="$prefix"
all_reconstruct found

# LLVM's tools throughout, and a generator with several configurations.
CC=clang CXX=clang++ LDFLAGS=-fuse-ld=lld build_consumer llvm -G 'Ninja Multi-Config' \
    -DSOURCE="$root" "$share" -DCMAKE_LINKER="$(command -v ld.lld)"
cmake --build llvm --config Release
all_reconstruct llvm/Debug
all_reconstruct llvm/Release
[[ $(readelf -p .comment llvm/Debug/c-planarmap) == *LLD* ]] || fail "lld did not link"
(cd "$root" && suits_its_neighbours "$outside/llvm/_deps/planarmap-build/Debug/libplanarmap.a")

export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
[[ $(pkg-config --variable=prefix planarmap) -ef $prefix ]] || fail "planarmap.pc has another prefix"
read -ra flags < <(pkg-config --cflags --libs planarmap)
gcc -std=c99 "${strict[@]}" reconstruct.c "${flags[@]}" -o dynamic
LD_LIBRARY_PATH=$prefix/lib reconstructs shared ./dynamic
LD_LIBRARY_PATH=$root/target/lib reconstructs shared ./dynamic
read -ra flags < <(pkg-config --static --cflags --libs planarmap)
gcc -std=c99 "${strict[@]}" -static reconstruct.c "${flags[@]}" -o static
reconstructs static ./static
