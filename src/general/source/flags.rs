//! The lines of the source from the surface that the quadrics through the curve cut out.
//!
//! That is a Veronese surface, or for cubics through base points a del Pezzo surface. A form of
//! degree r that has the order r at a point is a product of lines through it. If it also has a high
//! order at a second point, all but one of these lines are fixed.

use super::join_pencils;
use crate::control::Control;
use crate::error::{Result, Status};
use crate::general::functions::Functions;
use crate::general::model::MOST_BASE_POINTS_OF_CUBICS;
use crate::general::spaces::relations;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;
use crate::poly::form::monomial_count;
use crate::veronese::{OsculatingSpaces, Surface, in_linear_syzygies};

/// S_1, from a system that holds the forms of degree r through the base points, on a curve of degree e.
pub(super) fn lines(
    functions: &Functions,
    system: &Matrix,
    (mut r, mut base_points): (usize, usize),
    e: usize,
    control: &mut Control<'_>,
) -> Result<Option<Matrix>> {
    let cubics = monomial_count(3);
    if r == 2 && (cubics - MOST_BASE_POINTS_OF_CUBICS..cubics).contains(&system.height()) {
        // If a line meets the curve in singular points only, conics are the cubics through those.
        (r, base_points) = (3, cubics - system.height());
    }
    let shows_surface = r > 1 && (2 * r < e || (r, e) == (3, 6));
    if !shows_surface || system.height() != monomial_count(r) - base_points {
        return Ok(None);
    }
    let flags = match Flags::find(functions, system, r, base_points, control) {
        Err(error) if matches!(error.status(), Status::NoMap | Status::InvalidInput) => None,
        outcome => outcome?,
    };
    let Some(flags) = flags else { return Ok(None) };
    // The lines to the base points are fixed too.
    let Some(fixed) = r.checked_sub(base_points + 1) else { return flags.of_sextic(control) };
    let pencils = [flags.meet([r, fixed])?, flags.meet([fixed, r])?];
    let common = [flags.meet([r, fixed + 1])?, flags.meet([fixed + 1, r])?];
    join_pencils(functions, pencils.each_ref(), common.each_ref(), control)
}

/// The osculating spaces of the surface at the two points of the curve.
struct Flags<'a> {
    functions: &'a Functions,
    system: &'a Matrix,
    spaces: [OsculatingSpaces; 2],
}

impl<'a> Flags<'a> {
    fn find(
        functions: &'a Functions,
        system: &'a Matrix,
        r: usize,
        base_points: usize,
        control: &mut Control<'_>,
    ) -> Result<Option<Self>> {
        let size = system.height();
        let expected = size * (size + 1) / 2 - (monomial_count(2 * r) - 3 * base_points);
        let mut quadrics = functions.quadrics(&[system], control)?;
        if r == 3 && quadrics.dimension() == expected + 1 {
            // A sextic is itself cut by a quadric, which is in no linear syzygy.
            quadrics = in_linear_syzygies(&quadrics, expected)?;
        }
        if quadrics.dimension() != expected {
            return Ok(None);
        }
        let surface = Surface::of_any_kind(quadrics, r)?;
        let mut at = |column: usize| {
            surface
                .osculating_spaces(&Buffer::collect(system.rows().map(|row| row[column]))?, control)
        };
        let [first, second] = functions.points();
        Ok(Some(Self { functions, system, spaces: [at(first)?, at(second)?] }))
    }

    /// The sections that have at least these orders at the two points.
    fn meet(&self, orders: [usize; 2]) -> Fallible<Matrix> {
        let (field, all) = (self.functions.field(), Matrix::identity(self.system.height())?);
        let [first, second] = [0, 1].map(|k| self.spaces[k].of_order(orders[k]).unwrap_or(&all));
        first.intersection(field, second)?.mul(field, self.system)
    }

    /// S_1 for cubics through three points, a surface of degree 6.
    ///
    /// One section h = uQ is double at both points: the line through them times a conic. A line
    /// through one point times Q, and a conic through the other times u, multiply to a multiple of
    /// h. So they make a relation of rank one among products. Lines and conics can change places,
    /// and are the same if the three points are on a line.
    fn of_sextic(&self, control: &mut Control<'_>) -> Result<Option<Matrix>> {
        let (functions, field) = (self.functions, self.functions.field());
        let double = self.meet([2, 2])?.echelon(field)?;
        let beyond = |orders| -> Fallible<_> {
            let mut space = self.meet(orders)?;
            double.reduce(field, &mut space)?;
            Ok(space.echelon(field)?.into_basis())
        };
        let (left, right) = (beyond([2, 1])?, beyond([1, 2])?);
        if (double.rank(), left.height(), right.height()) != (1, 2, 2) {
            return Ok(None);
        }
        let mut products = functions.times(&right, left.row(0), control)?;
        products.extend(functions.times(&right, left.row(1), control)?.rows())?;
        products.extend(functions.times(self.system, double.basis().row(0), control)?.rows())?;
        let found = relations(field, &products, control)?;
        let mut singular = Buffer::new();
        match found.height() {
            1 => singular.push(Buffer::from_slice(found.row(0))?)?,
            2 => {
                // The basis is in echelon form, which could leave a root at infinity.
                let mix = Matrix::from_fn(2, 2, |_, _| field.random(control.random()))?;
                let pencil = mix.mul(field, &found)?;
                let entry = |k: usize| Poly::from_slice(&[pencil[(0, k)], pencil[(1, k)]]);
                let mut determinant = entry(0)?.mul(field, &entry(3)?)?;
                determinant.sub_product(field, &entry(1)?, &entry(2)?)?;
                for root in determinant.roots(field)? {
                    singular.push(pencil.combine_rows(field, &[1, root])?)?;
                }
            }
            _ => {}
        }
        let (Some(first), Some(last)) = (singular.first(), singular.last()) else {
            return Ok(None);
        };
        let mut lines = double.into_basis();
        lines.extend(Matrix::from_fn(2, 2, |i, j| first[2 * j + i])?.mul(field, &left)?.rows())?;
        lines.extend(Matrix::from_fn(2, 2, |i, j| last[2 * i + j])?.mul(field, &right)?.rows())?;
        Ok(Some(lines.echelon(field)?.into_basis()))
    }
}
