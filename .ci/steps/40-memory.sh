# The C and C++ tests again, against the library as it ships: under valgrind, and under
# AddressSanitizer and UBSan. `cargo test` has run the sweeps in full, so here they take samples.
need g++ binutils valgrind
scripts/build-library
export FFI_LIBRARY=$PWD/target/lib/libplanarmap.a

SWEEP_MOST=2 FFI_RUNNER="valgrind -q --leak-check=full --errors-for-leak-kinds=all --error-exitcode=9" \
    cargo test --locked --test ffi -- programs nulls
SWEEP_MOST=40 FFI_FLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all" \
    cargo test --locked --test ffi -- programs nulls
FFI_ONLY=ffi-tests/wrapper FFI_FLAGS="-fno-exceptions" cargo test --locked --test ffi cpp_programs
