//! Reading and printing. docs/formats.md gives the grammar, the file formats and the limits.
//!
//! Every polynomial takes one path: `decode` finds the encoding, the `adapters` rewrite each
//! program's notation into a plain one, `outline` finds where the polynomials stand, and the strict
//! `grammar` multiplies them out over a `domain`. What is not understood is refused, and what is
//! left out or assumed leaves a [`Note`].

mod adapters;
mod cameras;
mod counting;
mod decode;
mod domain;
mod fault;
mod forms;
mod grammar;
mod grouping;
pub mod limits;
mod lines;
mod notes;
mod numbers;
mod options;
mod outline;
mod points;
pub mod print;
mod real_terms;
mod scene;
mod source;
mod system;
mod variables;

pub use cameras::{
    Calibration, needs_frame, read_camera, read_cameras, read_cameras_for, read_colmap, read_poses,
};
#[cfg(feature = "rational")]
pub use domain::Rationals;
pub use domain::{Domain, Reals};
pub use forms::{
    Parsed, read_curve, read_curve_with, read_map, read_map_with, read_maps, read_maps_with,
};
pub use notes::Note;
pub use options::ReadOptions;
pub use points::{Points, read_points, read_points_with};
pub use scene::*;
#[cfg(feature = "rational")]
pub use system::rational::{
    AnySystem, RationalSystem, read_any_system, read_rational_ideal, read_rational_system,
};
pub use system::{
    System, read_polynomial, read_polynomials, read_polynomials_with, read_system, read_system_with,
};
pub use variables::Variables;
