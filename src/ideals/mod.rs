//! The paper's algorithms as it states them, on ideals.
