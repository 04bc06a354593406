//! The real maps of a curve, and what rounding them costs.

use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, triple};
use crate::vision::numeric::forms::{self, inner};
use crate::vision::numeric::{Mat3, TINY};
use crate::vision::real_map::RealMap;

/// The largest estimated error of an answer. The estimate is linear, and beyond this so many maps
/// match the curve that it means little.
pub(super) const LARGEST_ERROR: f64 = 1e-2;

/// Source coordinates are kept while the volume of their axes, as unit vectors, is at least this.
/// Rounding a quadratic map in them then costs at most four digits.
const MIN_VOLUME: f64 = 1e-2;
/// And while the axes differ in length by at most this factor, as those of pixels do.
const LARGEST_STRETCH: f64 = 1e6;

/// The real maps that branch along a curve.
#[derive(Debug)]
#[non_exhaustive]
pub struct RealReconstruction {
    /// One map, or for degree 2 one or three.
    pub maps: Buffer<RealMap>,
    /// For degree 2, the pencil that the maps come from, unless it passes the range of `f64`.
    pub pencil: Option<RealPencil>,
    /// How far the equation is from vanishing on the branching curve of the maps, relative to the
    /// size of its terms. It is about the relative error of the coefficients that were given, and
    /// 0 where those were solved exactly.
    pub residual: f64,
    /// The estimated error of the maps, relative to the size of their contour and apart from
    /// changes of the source. It is at most 0.01.
    pub error: f64,
}

/// The maps of degree 2 are the gradients of H + μC, where H is the Hessian determinant of C.
/// Where rounding would spoil those, the maps are given in other source coordinates.
#[derive(Debug)]
#[non_exhaustive]
pub struct RealPencil {
    /// The dual cubic C, scaled so that its first coefficient that is not zero is 1.
    pub cubic: Form<f64>,
    /// Its Hessian determinant H.
    pub hessian: Form<f64>,
    /// The cubic polynomial whose roots are the values of μ, from the constant up.
    pub polynomial: [f64; 4],
    /// Its real roots, ascending: one for each map.
    pub mu: Buffer<f64>,
}

impl RealReconstruction {
    /// The answer with these maps, whose `error` does not yet count their rounding.
    pub(super) fn new(
        maps: Buffer<[Form<f64>; 3]>,
        pencil: Option<RealPencil>,
        residual: f64,
        error: f64,
    ) -> Result<Self> {
        let mut rounding: f64 = 0.0;
        for map in &maps {
            rounding = rounding.max(f64::EPSILON / independence(map)?);
        }
        if rounding > LARGEST_ERROR {
            return Err(error!(
                LimitExceeded,
                "double precision cannot hold the map: its contour is too large, too thin, or too \
                 small for its distance from the origin; change the coordinates, or work over Q"
            ));
        }
        let maps = Buffer::try_collect(maps.into_iter().map(RealMap::new))?;
        Ok(Self { maps, pencil, residual, error: error.max(rounding) })
    }
}

/// The least fraction of a form that lies outside the span of the other two, and 0 if one has left
/// the range of `f64`.
fn independence(map: &[Form<f64>; 3]) -> Fallible<f64> {
    let largest = |k: usize| map[k].coefficients().iter().fold(0.0, |m: f64, c| m.max(c.abs()));
    let is_finite = map.iter().flat_map(Form::coefficients).all(|c| c.is_finite());
    if !is_finite || (0..3).any(|k| largest(k) < f64::MIN_POSITIVE / f64::EPSILON) {
        return Ok(0.0);
    }
    let scaled = triple(|k| map[k].map(|c| c / largest(k)))?;
    let without = |form: &Form<f64>, other: &Form<f64>| {
        forms::sum(form, -inner(form, other) / (inner(other, other) + TINY), other)
    };
    let fractions = triple(|k| {
        let [form, first, second] = [0, 1, 2].map(|i| &scaled[(k + i) % 3]);
        let rest = without(&without(form, first)?, &without(second, first)?)?;
        Fallible::Ok(forms::norm(&rest) / forms::norm(form))
    })?;
    Ok(fractions.into_iter().fold(1.0, f64::min))
}

/// Whether a map may stay in source coordinates that are `axes` times well-conditioned ones.
pub(super) fn is_well_conditioned(axes: &Mat3) -> bool {
    let lengths = axes.0.map(|row| row.norm());
    let is_even = lengths.iter().all(|a| lengths.iter().all(|b| *a <= LARGEST_STRETCH * b));
    is_even && Mat3(axes.0.map(|row| row.unit())).determinant().abs() >= MIN_VOLUME
}
