# macOS on arm64: the examples link, static and shared. They cannot run here.
source tests/embedding/common.sh

tools=$cache/zig
[[ -d $tools/ziglang ]] || {
    python3 -m venv "$outside/venv"
    "$outside/venv/bin/pip" install --quiet --no-compile --target "$tools" 'ziglang==0.17.1'
}
export ZIG=$tools/ziglang/zig ZIG_GLOBAL_CACHE_DIR=$cache/zig-cache ZIG_LOCAL_CACHE_DIR=$cache/zig-cache

build_for_another_target macos
# Nothing is sealed here, so both cores can share the work.
export CARGO_PROFILE_LTO_LTO=off
build_consumer fetched -DCMAKE_TOOLCHAIN_FILE=../toolchains/zig-macos.cmake -DSOURCE="$root" \
    "${foreign[@]}"

for program in "$outside"/fetched/{c,cpp}; do
    for kind in planarmap shared; do
        [[ $(llvm-objdump --macho --private-header "$program-$kind") == *ARM64*EXECUTE* ]] ||
            fail "$program-$kind is no program for arm64"
    done
    [[ $(llvm-objdump --macho --dylibs-used "$program-shared") == */libplanarmap.0.dylib* ]] ||
        fail "$program does not use the shared library"
    [[ $(llvm-nm "$program-planarmap") == *' T _pm_curve_reconstruct'* ]] || fail "$program is not static"
done
diff <(llvm-nm -gU "$outside/fetched/_deps/planarmap-build/libplanarmap.dylib" | sed -n 's/.* T _pm_/pm_/p' | sort) \
    <(hosted_functions) || fail "the shared library lacks functions of the header"

# Zig's linker ignores the list of exports. LLVM's heeds it, as Apple's does.
built=$outside/fetched/_deps/planarmap-build
"$(clang -print-prog-name=ld64.lld)" -dylib -arch arm64 -platform_version macos 11.0 11.0 -dead_strip \
    -exported_symbols_list "$built/exports.txt" -force_load "$built/libplanarmap.a" \
    -undefined dynamic_lookup -o "$outside/listed.dylib"
diff <(llvm-nm -gU "$outside/listed.dylib" | sed 's/.* _//' | sort) <(hosted_functions) ||
    fail "the list of exports is not that of the header"
