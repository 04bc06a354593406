//! From a curve to its map without the singular points, for d >= 3. See docs/mathematics.md.
//!
//! For a differential w on the curve and a monomial g in y, y' and y'', the trace
//!
//! c_g(x) = sum of g w / dx over the points of the vertical line at x
//!
//! is a polynomial of known degree, if w has suitable zeros. A linear relation among the monomials
//! on one line also holds among their traces there. Enough lines determine the traces, and with them
//! the differentials, which take the place of the adjoints in the paper's linear normalization.
//!
//! That each linear system has no further solutions is only observed. So a result is a candidate
//! that needs verification, and a failure proves nothing.

mod differentials;
mod forms;
mod interpolants;
mod jets;
mod line;
mod plan;
mod relations;
mod sections;
mod source_plane;

use crate::control::{Control, Stage};
use crate::curve::chart::Chart;
use crate::curve::{Curve, Invariants};
use crate::error::Result;
use crate::field::Field;
use crate::memory::Fallible;
use crate::poly::Form;
use crate::poly::form::triple;
use differentials::Differentials;
use plan::Plan;

/// Below this degree, the route by adjoints measures quicker.
pub(crate) const LEAST_QUICKER_DEGREE: usize = 4;
/// A failure in so many charts is hardly ever the fault of the coordinates.
const ATTEMPTS: usize = 3;
/// Random charts that may be drawn for them, since one can be singular or have its centre on the curve.
const DRAWS: usize = 12;

/// Whether this route, after the discriminant, measures quicker than the one by adjoints.
pub(crate) fn is_quicker(invariants: &Invariants, field: &Field) -> Fallible<bool> {
    Ok(invariants.map_degree >= LEAST_QUICKER_DEGREE
        && Plan::new(invariants, field.prime())?.is_some())
}

/// The forms of a map that may branch along the curve.
pub(crate) fn candidate(curve: &Curve, control: &mut Control<'_>) -> Result<Option<[Form; 3]>> {
    let (field, invariants) = (curve.field(), Invariants::of_curve_degree(curve.degree())?);
    let Some(plan) = Plan::new(&invariants, field.prime())? else { return Ok(None) };
    let mut attempts = 0;
    for _ in 0..DRAWS {
        control.report(Stage::Adjoints, 0, 0)?;
        let Some(chart) = Chart::random(curve, control)? else { continue };
        if let Some(forms) = in_chart(&chart, &plan, control)? {
            return Ok(Some(triple(|i| -> Result<_> {
                let mut form = Form::zero(plan.map_degree)?;
                (0..3).for_each(|j| form.add_multiple(field, chart.change[i][j], &forms[j]));
                Ok(form)
            })?));
        }
        attempts += 1;
        if attempts == ATTEMPTS {
            break;
        }
    }
    Ok(None)
}

/// `None` if some space does not have the dimension that it has for a generic map.
fn in_chart(chart: &Chart, plan: &Plan, control: &mut Control<'_>) -> Result<Option<[Form; 3]>> {
    let Some(found) = Differentials::find(chart, plan, control)? else { return Ok(None) };
    let Some(sections) = sections::find(&found, plan.map_degree, control)? else { return Ok(None) };
    control.report(Stage::Parametrization, 0, 0)?;
    let (lines, counter) = ([&found.lines[0], &found.lines[1]], control.work());
    let Some(plane) = source_plane::find(lines, &sections, found.root, counter)? else {
        return Ok(None);
    };
    Ok(forms::find(lines, &plane, plan.map_degree, counter)?)
}
