# What the scripts in this folder share. They start at the root of the repository.
set -euo pipefail
root=$PWD
# Cargo's output, which is kept between runs.
cache=$root/target/embedding
# A folder outside the checkout, for what a user would do elsewhere.
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
strict=(-Wall -Wextra -pedantic -Werror)

fail() {
    echo "$0: $*" >&2
    exit 1
}

# Fails unless the lines of `nm` on standard input are all about pm_ symbols, and there are some.
only_pm() {
    local names
    names=$(awk 'NF == 3 { print $3 }')
    grep -q '^pm_curve_reconstruct$' <<<"$names" || fail "$1 does not export the API"
    if grep -v '^pm_' <<<"$names"; then fail "$1 exports more than pm_ symbols"; fi
}

# Runs neighbours.cpp against an archive, with the flags that follow it.
suits_its_neighbours() {
    local archive=$1 neighbour=$outside/libneighbour.a
    nm -g --defined-only "$archive" | only_pm "$archive"
    local build=(g++ -std=c++17 "${strict[@]}" "${@:2}" -fPIE -pie -Iinclude -Iffi-tests
        tests/embedding/neighbours.cpp -o "$outside/neighbours")
    rustc --edition 2024 --crate-type staticlib tests/embedding/neighbour.rs -o "$neighbour"
    "${build[@]}" "$archive" -pthread -ldl
    "$outside/neighbours"
    "${build[@]}" -DWITH_NEIGHBOUR "$archive" "$neighbour" -pthread -ldl
    "$outside/neighbours"
    "${build[@]}" -DWITH_NEIGHBOUR "$neighbour" "$archive" -pthread -ldl
    "$outside/neighbours"
}

# Builds the consumer project in a folder, with the options for CMake that follow it.
build_consumer() {
    cmake -S "$root/tests/embedding/consumer" -B "$outside/$1" --log-level=WARNING "${@:2}"
    cmake --build "$outside/$1"
}

# Runs the programs that the consumer project built in a folder, through any command that follows it.
run_consumer() {
    local program
    for program in {c,cpp}-{planarmap,shared}; do
        "${@:2}" "$outside/$1/$program${program_suffix:-}" | grep '^# equivalent' ||
            fail "$1/$program found no map"
    done
}

# Sets `foreign` to the options for another target, for which Debian's Rust has the sources of std.
# Whether it links and runs is the question there, and optimising would take four times as long.
build_for_another_target() {
    export CARGO_PROFILE_LTO_OPT_LEVEL=0
    foreign=(-DPLANARMAP_CARGO=/usr/bin/cargo -DPLANARMAP_BUILD_STD=ON
        -DPLANARMAP_CARGO_TARGET_DIR="$cache/$1")
}

# The same for a target whose archive is sealed. With a section for each unoptimised function,
# binutils would take minutes.
build_for_another_elf_target() {
    build_for_another_target "$1"
    export RUSTFLAGS=-Zfunction-sections=no
}

# The functions of a hosted build, as the preprocessor finds them in the header.
hosted_functions() {
    gcc -E -P "$root/include/planarmap.h" | grep -o '\bpm_[a-z0-9_]*(' | tr -d '(' | sort
}
