# Windows through MinGW, under Wine: static and shared, as part of a project and installed.
source tests/embedding/common.sh

build_for_another_target windows
toolchain=-DCMAKE_TOOLCHAIN_FILE=$root/tests/embedding/toolchains/mingw.cmake
prefix=$outside/installed
build_consumer fetched "$toolchain" -DSOURCE="$root" "${foreign[@]}" -DPLANARMAP_INSTALL=ON
cmake --install "$outside/fetched" --prefix "$prefix" >/dev/null
build_consumer found "$toolchain" -DCMAKE_PREFIX_PATH="$prefix" -G Ninja

[[ -f $prefix/lib/libplanarmap.dll.a ]] || fail "there is no import library"
tables() { x86_64-w64-mingw32-objdump -p "$1"; }
diff <(tables "$prefix/bin/libplanarmap.dll" | sed -n 's/^\t\[ *[0-9]*\] \([A-Za-z_][^ ]*\)$/\1/p' | sort) \
    <(hosted_functions) || fail "the DLL does not export just the header's functions"
for program in "$outside"/{fetched,found}/{c,cpp}; do
    [[ $(tables "$program-shared.exe") == *libplanarmap.dll* ]] || fail "$program does not use the DLL"
    [[ $(tables "$program-planarmap.exe") != *libplanarmap.dll* ]] || fail "$program is not static"
done

x86_64-w64-mingw32-gcc -shared tests/embedding/bcryptprimitives.c -o "$prefix/bin/bcryptprimitives.dll"
# Without these overrides, Wine offers to fetch .NET and a browser.
export WINEPREFIX=$cache/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' WINEPATH=$prefix/bin
program_suffix=.exe
run_consumer fetched wine
run_consumer found wine
wineserver --wait
