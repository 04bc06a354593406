//! Starting maps: in closed form for degree 2, and by basin hopping for any degree.

pub mod arc_length;
pub mod basin_hopping;
pub mod dual_cubic;
mod lifted;
