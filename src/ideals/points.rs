//! The paper's algorithm Points on Surface.

use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::groebner::Ideal;
use crate::memory::Buffer;
use crate::poly::sparse::Polynomial;

/// More than half of all slices of a surface that is irreducible over the algebraic closure
/// have a point over a large field, and a fair share do over the smallest.
pub(super) const SLICES: usize = 256;

/// A point over the field on the projective variety of a homogeneous ideal, from slices with
/// random linear spaces of the complementary dimension. Its first nonzero coordinate is 1.
///
/// Fails with [`Status::Undecided`](crate::Status::Undecided) if 256 slices have no such point.
pub fn find_point(variety: &Ideal, control: &mut Control) -> Result<Buffer<u64>> {
    let homogeneous = variety.homogeneous("a search for points", control)?;
    let basis = homogeneous.graded_basis(control)?;
    let Some(dimension @ 1..) = basis.hilbert_series(control)?.dimension() else {
        return Err(error!(InvalidInput, "the projective variety is empty"));
    };
    point_of_slices(&basis, dimension, control)?.ok_or_else(|| {
        error!(Undecided, "{SLICES} random slices of the variety have no point over the field")
    })
}

/// The search on a grevlex ideal whose cone has this dimension.
pub(super) fn point_of_slices(
    cone: &Ideal,
    dimension: usize,
    control: &mut Control,
) -> Result<Option<Buffer<u64>>> {
    let (ring, field) = (cone.ring(), *cone.ring().field());
    for attempt in 0..SLICES {
        control.report(Stage::PointSearch, attempt, 0)?;
        let mut forms = Buffer::try_collect(
            (0..dimension).map(|_| Polynomial::random_linear(ring, control.random())),
        )?;
        // One form is 1 instead of 0, which picks an affine chart.
        forms[0] = forms[0].sub(&Polynomial::constant(ring, 1)?)?;
        let slice = cone.with(forms)?.groebner_basis(control)?;
        if slice.hilbert_series(control)?.dimension() == Some(0)
            && let Some(mut point) = slice.rational_solution(control)?
        {
            let first = point.iter().copied().find(|&coordinate| coordinate != 0).unwrap_or(1);
            field.scale(&mut point, field.inv(first));
            return Ok(Some(point));
        }
    }
    Ok(None)
}
