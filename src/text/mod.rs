//! Reading and printing. docs/formats.md gives the grammar, the file formats and the limits.
//!
//! Every polynomial takes one path: `decode` finds the encoding, `scrub` rewrites each program's
//! notation into a plain one, `outline` finds where the polynomials stand, `names` settles the
//! variables, and `expand` multiplies out over a `domain`.

mod decode;
mod domain;
mod expand;
mod fault;
mod forms;
mod grouping;
pub mod limits;
mod names;
mod outline;
mod points;
pub mod print;
mod real_terms;
mod scene;
mod scrub;
mod source;
mod syntax;
mod system;
mod terms;
mod token;
mod variables;

#[cfg(feature = "rational")]
pub use domain::Rationals;
pub use domain::{Domain, Reals};
pub use forms::{Parsed, ReadOptions, read_curve, read_map, read_maps};
pub use points::{Points, read_points};
pub use scene::*;
pub use system::{System, read_polynomial, read_polynomials, read_system};
pub use variables::Variables;
