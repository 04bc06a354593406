# The libraries as users get them: from the script, installed by CMake and moved, and fetched.
source tests/embedding/common.sh

# All three ways share one run of the compiler.
share=-DPLANARMAP_CARGO_TARGET_DIR=$root/target
scripts/build-library
cmake -S . -B "$outside/build" "$share" -DCMAKE_INSTALL_LIBDIR=lib
cmake --build "$outside/build"
cmake --install "$outside/build" --prefix "$outside/first"
prefix=$outside/moved
mv "$outside/first" "$prefix"
rm -r "$outside/build"

for folder in target/lib "$prefix/lib"; do
    nm -D --defined-only "$folder/libplanarmap.so" | only_pm "$folder/libplanarmap.so"
    [[ $(readelf -d "$folder/libplanarmap.so") == *'[libplanarmap.so.0]'* ]] || fail "no soname"
    suits_its_neighbours "$folder/libplanarmap.a"
done

cp c-examples/reconstruct.{c,cpp} tests/embedding/consumer/CMakeLists.txt "$outside"
cd "$outside"

# Runs a program, which must be linked to planarmap in the given way.
reconstructs() {
    local way=static
    if [[ $(readelf -d "$2") == *libplanarmap.so.0* ]]; then way=shared; fi
    [[ $way == "$1" ]] || fail "$2 uses the $way library"
    "$2" | grep '^# equivalent'
}

consumer() {
    cmake -S . -B "$1" "${@:2}"
    cmake --build "$1"
    reconstructs static "$1/with-planarmap"
    reconstructs shared "$1/with-shared"
}

consumer fetched -DSOURCE="$root" "$share"
consumer found -DCMAKE_PREFIX_PATH="$prefix"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
read -ra flags < <(pkg-config --cflags --libs planarmap)
gcc -std=c99 "${strict[@]}" reconstruct.c "${flags[@]}" -o dynamic
LD_LIBRARY_PATH=$prefix/lib reconstructs shared ./dynamic
LD_LIBRARY_PATH=$root/target/lib reconstructs shared ./dynamic
read -ra flags < <(pkg-config --static --cflags --libs planarmap)
gcc -std=c99 "${strict[@]}" -static reconstruct.c "${flags[@]}" -o static
reconstructs static ./static

cd "$root"
g++ -std=c++17 "${strict[@]}" -fno-exceptions -fno-rtti -fsyntax-only -Iinclude -x c++ \
    -DPM_FREESTANDING -DPM_WITHOUT_RATIONAL include/planarmap.hpp
