# Programs written against a release keep working: its Rust, command-line, C and C++ tests, with its
# own headers and cases, run against today's library and command.
need git g++ binutils
releases=(b30db51 cdd7a1d)
# What they pinned was a fault, or a refusal of input that is now read.
superseded=(
    screen_copies_with_raised_exponents_are_refused_by_name
    layouts::doubts_are_refused
    a_random_layout_reads_as_the_clean_file_or_is_refused
    a_column_marks_hidden_points
)

scripts/build-library
artifacts=$(cargo test --locked --no-run --message-format=json)
externs=()
for crate in planarmap dashu_int cc image png serde_json; do
    externs+=(--extern "$crate=$(grep -o "[^\"]*/lib$crate-[0-9a-f]*\.rlib" <<<"$artifacts" | tail -n 1)")
done
export CARGO CARGO_BIN_EXE_planarmap=$PWD/target/debug/planarmap FFI_LIBRARY=$PWD/target/lib/libplanarmap.a
export PLANARMAP_TARGET SWEEP_MOST=5 DEPENDENCIES=$PWD/target/debug/deps
CARGO=$(command -v cargo) PLANARMAP_TARGET=$(rustc --print host-tuple)

# Only the suites that render their own scenes run long enough in their own code to repay optimising.
compile() {
    local level=0
    case $1 in tests/contour | tests/surface) level=1 ;; esac
    rustc --test --edition 2024 -Copt-level=$level --cap-lints allow "$1/main.rs" -o "$1/run" \
        --cfg 'feature="std"' --cfg 'feature="cli"' --cfg 'feature="rational"' -L "$DEPENDENCIES" "${@:2}"
}
export -f compile

for release in "${releases[@]}"; do
    export CARGO_MANIFEST_DIR=$PWD/target/released/$release
    export CARGO_TARGET_TMPDIR=$CARGO_MANIFEST_DIR/scratch
    rm -rf "$CARGO_MANIFEST_DIR"
    mkdir -p "$CARGO_TARGET_TMPDIR"
    git archive "$release" tests ffi-tests c-examples include docs README.md | tar -x -C "$CARGO_MANIFEST_DIR"
    # Its tests ask that header and library have one version, which is all that is changed here.
    for macro in PM_VERSION_STRING PM_VERSION_NUMBER; do
        sed -i "s/^#define $macro .*/$(grep "^#define $macro " include/planarmap.h)/" \
            "$CARGO_MANIFEST_DIR/include/planarmap.h"
    done
    (
        cd "$CARGO_MANIFEST_DIR"
        dirname tests/*/main.rs ffi-tests/main.rs | xargs -P 2 -I % bash -c 'compile "$@"' _ % "${externs[@]}"
        for suite in tests/*/run; do
            "$suite" --quiet "${superseded[@]/#/--skip=}"
        done
        # The other tests there compare the header with the library, which has grown.
        ffi-tests/run --quiet programs nulls
    )
done
