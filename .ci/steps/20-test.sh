# The test command of the README.
need g++ binutils
cargo test
