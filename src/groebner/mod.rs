//! Gröbner bases, operations on ideals and syzygies.
