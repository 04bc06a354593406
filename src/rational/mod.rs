//! Reconstruction over the rationals.
