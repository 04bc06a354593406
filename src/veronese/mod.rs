//! The Veronese surface through a lifted curve, and its parametrization (section 4 of the paper).
//!
//! Everything here is linear algebra on [`Quadrics`], and serves both methods of reconstruction.

mod osculation;
mod parametrization;
mod quadrics;
mod surface;
mod syzygies;
mod tangent_plane;

pub use osculation::OsculatingSpaces;
pub use parametrization::Parametrization;
pub use quadrics::{Quadrics, pairs};
pub use surface::Surface;
pub(crate) use syzygies::in_linear_syzygies;

use crate::error::{Error, no_map};

fn not_veronese(why: &str) -> Error {
    no_map!(NoVeroneseSurface, "the quadrics do not define a Veronese surface: {why}")
}
