//! Sparse polynomials in any number of variables.
