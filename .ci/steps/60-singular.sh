# Gröbner bases and ideals against Singular, and the slow cases of both methods.
need singular
cargo test --locked --test groebner -- --ignored
