//! Coordinates of the source from its vector fields, where quadrics cut out the curve alone.
//!
//! Along the fold, every derivative of the map F lies on the tangent line ℓ. So the triples G of
//! sections of H with ℓ · G = 0 hold the derivatives of F by the linear vector fields of the source,
//! and as a rule nothing else: gl₃ for the plane, and sl₂ + sl₂ + 1 for a patch. Evaluating G at
//! the points of the curve gives functionals on that algebra. The quadrics that vanish on them show
//! its structure.

use super::{Coordinates, join_pencils, ratios};
use crate::control::Control;
use crate::error::Result;
use crate::field::Field;
use crate::general::functions::Functions;
use crate::general::spaces::relations;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;
use crate::veronese::pairs;

/// The dimension of an algebra of vector fields, and the number of its quadrics.
type Signature = (usize, usize);
/// The functionals are matrices of rank one, so the quadrics are their minors.
const PLANE: Signature = (9, 9);
/// One quadric for each sl₂ gives its Killing form.
const PATCH: Signature = (7, 2);

struct Fields {
    /// The first and the third section of each triple, which determine the second.
    x: Matrix,
    z: Matrix,
    /// The symmetric matrix of each quadric.
    quadrics: Buffer<Matrix>,
}

impl Fields {
    fn find(
        functions: &Functions,
        sections: &Matrix,
        (dimension, count): Signature,
        control: &mut Control<'_>,
    ) -> Result<Option<Self>> {
        let (field, size, tangent) = (functions.field(), sections.height(), functions.tangent());
        let mut terms = Matrix::empty(tangent.width());
        for factor in tangent.rows() {
            terms.extend(
                functions.series_times(sections, factor, tangent.width(), control)?.rows(),
            )?;
        }
        let triples = relations(field, &terms, control)?;
        if triples.height() != dimension {
            return Ok(None);
        }
        let part = |k: usize| {
            Matrix::from_rows(size, triples.rows().map(|row| &row[k * size..]))?
                .mul(field, sections)
        };
        let (x, z) = (part(0)?, part(2)?);
        let mut sum = x.try_clone()?;
        field.axpy(sum.entries_mut(), 1, z.entries());
        let quadrics = functions.quadrics(&[&x, &z, &sum], control)?;
        if quadrics.dimension() != count {
            return Ok(None);
        }
        let quadrics = quadrics.basis()?;
        let quadrics =
            Buffer::try_collect(quadrics.rows().map(|row| symmetric(field, dimension, row)))?;
        Ok(Some(Self { x, z, quadrics }))
    }

    /// The gradients of the quadrics at the functional that is a column of `sections`.
    fn gradients(&self, field: &Field, sections: &Matrix, column: usize) -> Fallible<Matrix> {
        let functional = Buffer::collect(sections.rows().map(|row| row[column]))?;
        let mut gradients = Matrix::empty(functional.len());
        for quadric in &self.quadrics {
            gradients.push_row(&quadric.combine_rows(field, &functional)?)?;
        }
        Ok(gradients.echelon(field)?.into_basis())
    }
}

/// The matrix whose product with a point is the gradient of a quadric there.
fn symmetric(field: &Field, size: usize, quadric: &[u64]) -> Fallible<Matrix> {
    let mut matrix = Matrix::zero(size, size)?;
    for ((i, j), &c) in pairs(size).zip(quadric) {
        matrix[(i, j)] = c;
        matrix[(j, i)] = field.add(matrix[(j, i)], c);
    }
    Ok(matrix)
}

/// S_1 on a plane, from a system that holds S_d.
///
/// The gradients that two functionals of one point share are the fields μ·∂_k, for the kernel k of
/// the derivative there and the lines μ through the point.
pub(super) fn lines(
    functions: &Functions,
    sections: &Matrix,
    control: &mut Control<'_>,
) -> Result<Option<Matrix>> {
    let field = functions.field();
    let Some(fields) = Fields::find(functions, sections, PLANE, control)? else { return Ok(None) };
    let [first, second] = functions.points().map(|column| {
        let [a, b] = [&fields.x, &fields.z].map(|part| fields.gradients(field, part, column));
        a?.intersection(field, &b?)?.mul(field, &fields.z)
    });
    let pencils = [first?, second?];
    let common =
        [functions.through(&pencils[0], 1, control)?, functions.through(&pencils[1], 0, control)?];
    join_pencils(functions, pencils.each_ref(), common.each_ref(), control)
}

/// The two coordinates of a patch, from the system H, if its rulings are defined over the field.
///
/// Each sl₂ is an eigenspace of one quadric over the other. Modulo F, it gives ⟨1, s, s²⟩ times ∂F/∂s.
pub(super) fn rulings(
    functions: &Functions,
    sections: &Matrix,
    control: &mut Control<'_>,
) -> Result<Option<Coordinates>> {
    let field = functions.field();
    let Some(mut fields) = Fields::find(functions, sections, PATCH, control)? else {
        return Ok(None);
    };
    let (first, second) = fields.quadrics.split_at_mut(1);
    field.axpy(first[0].entries_mut(), field.random(control.random()), second[0].entries());
    let Some(inverse) = first[0].inverse(field)? else { return Ok(None) };
    let ratio = inverse.mul(field, &second[0])?;
    let mut modulo_map = functions.times(&fields.z, functions.coordinates().row(0), control)?;
    field.axpy(modulo_map.entries_mut(), field.neg(1), fields.x.entries());

    let mut coordinates = Buffer::new();
    for eigenvalue in Poly::characteristic(field, ratio.try_clone()?)?.roots(field)? {
        let mut shifted = ratio.try_clone()?;
        (0..shifted.height())
            .for_each(|i| shifted[(i, i)] = field.sub(shifted[(i, i)], eigenvalue));
        let quadratics = shifted.relations(field)?.mul(field, &modulo_map)?;
        let pencil = functions.through(&quadratics, 1, control)?;
        if pencil.height() == 2 {
            coordinates.extend(ratios(functions, &pencil, 1, control)?)?;
        }
    }
    let [s, t] = &coordinates[..] else { return Ok(None) };
    Ok(Some(Matrix::from_rows(s.width().min(t.width()), [s.row(0), t.row(0)])?))
}
