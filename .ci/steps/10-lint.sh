# Formatting, lints, circles of imports, and the headers under both compilers.
need g++ clang python3
need_linters
# A folder of its own, so that it need not wait for the build of the tests.
export CARGO_TARGET_DIR=target/lint

cargo fmt --check
python3 .ci/circles.py src
cargo clippy --locked --all-targets --features header -- -D warnings
for features in '' freestanding rational; do
    cargo clippy --locked --no-default-features --features "$features" -- -D warnings
done
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib

strict=(-Wall -Wextra -pedantic -Werror -fsyntax-only -Iinclude)
bare=(-DPM_FREESTANDING -DPM_WITHOUT_RATIONAL)
for compiler in gcc clang; do
    $compiler -std=c99 "${strict[@]}" -x c include/planarmap.h
    $compiler -std=c99 "${strict[@]}" "${bare[@]}" -x c include/planarmap.h
    for standard in c++17 c++20; do
        $compiler -std=$standard "${strict[@]}" -x c++ include/planarmap.{h,hpp}
    done
    $compiler -std=c++17 "${strict[@]}" "${bare[@]}" -fno-exceptions -fno-rtti -x c++ include/planarmap.hpp
done
