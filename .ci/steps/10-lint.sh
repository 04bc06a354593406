cargo fmt --check
cargo clippy --locked --all-targets --features header -- -D warnings
cargo check --locked --no-default-features
for features in freestanding rational; do
    cargo clippy --locked --no-default-features --features "$features" -- -D warnings
done
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib
strict=(-Wall -Wextra -pedantic -Werror -fsyntax-only)
gcc -std=c99 "${strict[@]}" -x c include/planarmap.h
g++ -std=c++17 "${strict[@]}" -x c++ include/planarmap.h
