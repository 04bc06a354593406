//! Reading and printing.
