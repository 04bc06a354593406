//! From the equation of a branching curve to its real maps.
//!
//! Rounding an equation can lose its curve: that of a contour 10⁵ times its size away from the
//! origin cancels 30 digits. So coefficients that are exact are solved exactly, and only the maps
//! are rounded. All others go to a search in floating point, which estimates its own error.

mod answer;
#[cfg(feature = "rational")]
mod exact;
mod points;
mod quadratic;
mod refine;
mod residuals;
mod search;
mod sensitivity;
mod veronese;

pub use answer::{RealPencil, RealReconstruction};

use crate::control::Control;
use crate::error::{Result, error, no_map};
use crate::poly::Form;

/// Finds the real maps of degree 2 or 3 that branch along a curve of degree 6 or 18.
///
/// Floating point cannot prove that there is none: when no map matches the curve to the precision
/// of its coefficients, the status is [`NoFit`](crate::Status::NoFit). When their digits do not
/// determine the maps or their number, it is [`Ambiguous`](crate::Status::Ambiguous).
pub fn reconstruct_real(
    curve: &Form<f64>,
    control: &mut Control<'_>,
) -> Result<RealReconstruction> {
    if !curve.coefficients().iter().all(|c| c.is_finite()) {
        return Err(error!(InvalidInput, "a coefficient of the curve is not a finite number"));
    }
    let degree = map_degree(curve)?;
    #[cfg(feature = "rational")]
    return exact::reconstruct(exact::integers(curve)?, degree, control);
    #[cfg(not(feature = "rational"))]
    search::reconstruct(curve, &crate::vision::numeric::Mat3::IDENTITY, degree, control)
}

impl RealReconstruction {
    /// As [`reconstruct_real`], for coefficients with any number of digits, such as those that
    /// [`Rationals`](crate::text::Rationals) reads. They may still be rounded ones.
    #[cfg(feature = "rational")]
    pub fn from_integers(
        curve: &Form<crate::rational::IBig>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let degree = map_degree(curve)?;
        crate::rational::cover(curve.coefficients())?;
        exact::reconstruct(curve.try_clone()?, degree, control)
    }
}

fn map_degree<T: Clone + Default + PartialEq>(curve: &Form<T>) -> Result<usize> {
    if curve.is_zero() {
        return Err(error!(InvalidInput, "the curve is the zero polynomial"));
    }
    let n = curve.degree();
    match (2..=n).map(|d| (d, 3 * d * (d - 1))).find(|pair| pair.1 >= n).filter(|pair| pair.1 == n)
    {
        Some((degree @ (2 | 3), _)) => Ok(degree),
        Some((degree, _)) => Err(error!(
            LimitExceeded,
            "a curve of degree {n} needs a map of degree {degree}, and floating point reaches only \
             2 and 3: give exact coefficients and reconstruct over the rationals"
        )),
        None => {
            Err(no_map!(Degree, "the curve has degree {n}, which is not 3d(d-1) for any d >= 2"))
        }
    }
}
