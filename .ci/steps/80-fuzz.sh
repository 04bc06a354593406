# The fuzz targets still compile and lint. fuzz/run runs them.
need g++
cargo fmt --check --manifest-path fuzz/Cargo.toml
cargo clippy --manifest-path fuzz/Cargo.toml -- -D warnings
