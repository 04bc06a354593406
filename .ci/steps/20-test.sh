# The test command of the README.
cargo test
