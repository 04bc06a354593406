//! Parametrised surfaces in space.

mod domain;

pub use domain::Domain;
