# The fuzz targets still compile and lint. fuzz/run runs them.
need gcc libc6-dev
need_linters
# Nothing is linked, so libFuzzer itself need not be compiled.
export CUSTOM_LIBFUZZER_PATH=unused/libfuzzer.a CARGO_TARGET_DIR=target/lint
cargo fmt --check --manifest-path fuzz/Cargo.toml
cargo clippy --manifest-path fuzz/Cargo.toml -- -D warnings
