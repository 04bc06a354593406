//! From a linear system on the curve to coordinates of the source, and from those to the map.

mod fields;
mod flags;
mod solve;
mod tidy;

use super::functions::Functions;
use super::model::{Model, Shape};
use super::spaces::random_member;
use crate::control::{Control, WorkCounter};
use crate::error::Result;
use crate::linalg::Matrix;
use crate::map::PlanarMap;
use crate::poly::{Substitution, product};

/// Affine coordinates s and t of the source, as two series on the curve.
type Coordinates = Matrix;

/// The only map of the model that has `system` for its linear system and folds along the curve.
///
/// The system is H for a patch and where the model's own is trivial. It may have too many sections.
/// `change` takes the coordinates of the functions to those of the curve.
pub(super) fn map(
    functions: &Functions,
    (model, system): (&Model, &Matrix),
    change: &Substitution,
    control: &mut Control<'_>,
) -> Result<Option<PlanarMap>> {
    let field = functions.field();
    let coordinates = match model.shape {
        Shape::Patch { .. } => fields::rulings(functions, system, control)?,
        Shape::Plane { degree, base_points, system: system_degree } => {
            let plane = Plane { functions, degree, base_points, curve_degree: model.curve_degree };
            plane.coordinates(system, system_degree, control)?
        }
    };
    let Some(mut coordinates) = coordinates else { return Ok(None) };
    // The rulings come in either order.
    let orders =
        1 + usize::from(matches!(model.shape, Shape::Patch { bidegree: [a, b], .. } if a != b));
    for _ in 0..orders {
        if let Some(rows) = solve::solve(functions, &coordinates, model.shape, control)? {
            let rows = Matrix::from_fn(3, 3, |i, j| change[i][j])?.mul(field, &rows)?;
            return tidy::tidy(field, rows, model.shape);
        }
        coordinates =
            Matrix::from_rows(coordinates.width(), [coordinates.row(1), coordinates.row(0)])?;
    }
    Ok(None)
}

/// A plane source. S_k is the space of its forms of degree k.
struct Plane<'a> {
    functions: &'a Functions,
    degree: usize,
    base_points: usize,
    curve_degree: usize,
}

impl Plane<'_> {
    /// From a system that holds S_r, or for r = 0 the system H.
    fn coordinates(
        &self,
        system: &Matrix,
        r: usize,
        control: &mut Control<'_>,
    ) -> Result<Option<Coordinates>> {
        let (r, base_points) = if r == 0 { (self.degree, self.base_points) } else { (r, 0) };
        let mut lines =
            flags::lines(self.functions, system, (r, base_points), self.curve_degree, control)?;
        if lines.is_none() && self.base_points == 0 {
            lines = self.lines_by_products(system, r, control)?;
        }
        let Some(lines) = lines.filter(|lines| lines.height() == 3) else { return Ok(None) };
        ratios(self.functions, &lines, 2, control)
    }

    /// Products with S_r and quotients by the lines of the image lead to S_1 if r and d are coprime,
    /// and otherwise to S_d. Neither step loses a section where the system has too many.
    fn lines_by_products(
        &self,
        system: &Matrix,
        r: usize,
        control: &mut Control<'_>,
    ) -> Result<Option<Matrix>> {
        let (functions, d) = (self.functions, self.degree);
        let (mut space, mut reached) = (system.try_clone()?, r);
        while reached != 1 && reached != d {
            (space, reached) = match reached > d {
                true => {
                    (functions.quotient(&space, functions.coordinates(), control)?, reached - d)
                }
                false => (functions.product(&space, system, control)?, reached + r),
            };
        }
        if reached == 1 { Ok(Some(space)) } else { fields::lines(functions, &space, control) }
    }
}

/// S_1, from the pencils of lines through the two points of the curve, each times some factor.
fn join_pencils(
    functions: &Functions,
    pencils: [&Matrix; 2],
    common: [&Matrix; 2],
    control: &mut Control<'_>,
) -> Result<Option<Matrix>> {
    // `common` is the line through both points, in each pencil.
    if pencils.map(Matrix::height) != [2, 2] || common.map(Matrix::height) != [1, 1] {
        return Ok(None);
    }
    let mut lines = functions.times(pencils[0], common[1].row(0), control)?;
    lines.extend(functions.times(pencils[1], common[0].row(0), control)?.rows())?;
    Ok(Some(lines.echelon(functions.field())?.into_basis()))
}

/// The series of `count` random sections of a system over one more.
fn ratios(
    functions: &Functions,
    system: &Matrix,
    count: usize,
    control: &mut Control<'_>,
) -> Result<Option<Matrix>> {
    let (field, end) = (functions.field(), functions.width() - 1);
    let orders = system.rows().filter_map(|row| row[..end].iter().position(|&c| c != 0));
    let (Some(order), denominator) = (orders.min(), random_member(field, system, control)?) else {
        return Ok(None);
    };
    let (denominator, precision) = (&denominator.row(0)[order..end], end - order);
    if denominator[0] == 0 {
        return Ok(None);
    }
    let inverse =
        product::inverse_series(field, denominator, precision, &WorkCounter::unobserved())?;
    let mut numerators = Matrix::empty(precision);
    for _ in 0..count {
        numerators.push_row(&random_member(field, system, control)?.row(0)[order..])?;
    }
    functions.series_times(&numerators, &inverse, precision, control).map(Some)
}
