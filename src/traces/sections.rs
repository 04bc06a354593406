//! Step 4: the forms S_d of degree d on the source plane, as functions on the curve.
//!
//! W' is W twisted by a line of the image, which is a form of degree d on the source. So for random
//! g and h in W, the k in W' with
//!
//! k h = k' g for some k' in W'
//!
//! are g S_d. This is the paper's quotient ideal, in one degree.

use super::differentials::Differentials;
use super::line::{common_relations, stack};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::form::monomial_count;

/// A basis of S_d on the first two lines, up to a common factor.
pub(super) fn find(
    differentials: &Differentials,
    map_degree: usize,
    control: &mut Control<'_>,
) -> Result<Option<[Matrix; 2]>> {
    let Differentials { lines, functions, smaller_dimension, .. } = differentials;
    let field = &lines[0].field;
    let mixtures = Matrix::from_fn(2, *smaller_dimension, |_, _| field.random(control.random()))?;
    control.report(Stage::Normalization, 0, 0)?;
    let (counter, mut products) = (control.work(), Buffer::new());
    for (line, basis) in lines.iter().zip(functions) {
        let times = |k: usize| {
            let factor = basis.combine_rows(field, mixtures.row(k))?;
            basis.mul_with(field, &line.multiplier(&factor, counter)?, counter)
        };
        products.push(stack([&times(0)?, &times(1)?])?)?;
    }
    let Some(weights) = common_relations(field, products, monomial_count(map_degree), counter)?
    else {
        return Ok(None);
    };
    let weights = Matrix::from_rows(functions[0].height(), weights.rows())?;
    let on_line = |k: usize| weights.mul_with(field, &functions[k], counter);
    Ok(Some([on_line(0)?, on_line(1)?]))
}
