# Gröbner bases and ideals against Singular, and the slow cases of both methods.
need gcc libc6-dev singular
cargo test --locked --test groebner -- --ignored
