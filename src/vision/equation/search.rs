//! The route in floating point: a rough map from the dual curve, refined against the equation.

use super::answer::{LARGEST_ERROR, RealReconstruction};
use super::points::{Equation, Tangents};
use super::refine::{Misfit, refine};
use super::sensitivity::Sensitivity;
use super::{quadratic, veronese};
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::poly::Form;
use crate::vision::numeric::{Mat3, forms};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::pencil::potentials;

/// Attempts with fresh random choices.
const ATTEMPTS: usize = 8;
/// After this many, a misfit above rounding is put down to the coefficients.
const ATTEMPTS_TO_TRUST: usize = 3;
/// A sextic with a relative gradient below this has a repeated factor but for rounding. Degenerate
/// quadratic maps come as near as one likes to a triple conic, so they would match it.
const MIN_RELATIVE_GRADIENT: f64 = 1e-7;

/// A map whose target `to_curve` takes to that of the equation.
struct Candidate {
    map: MapEvaluator,
    to_curve: Mat3,
    misfit: Misfit,
}

/// The maps of `degree` that branch along `curve`, each followed by `to_given`.
pub(super) fn reconstruct(
    curve: &Form<f64>,
    to_given: &Mat3,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<RealReconstruction> {
    let equation = Equation::new(curve)?;
    let Some(Candidate { map, to_curve, misfit }) = best_candidate(&equation, degree, control)?
    else {
        return Err(error!(
            NoFit,
            "no real map of degree {degree} was found that branches along the curve: \
             it is no branching curve, or its coefficients have too few correct digits"
        ));
    };
    let sensitivity = Sensitivity::new(&equation, &map, &to_curve, control)?;
    let error = sensitivity.error();
    let open_question = if error.is_nan() || error > LARGEST_ERROR {
        Some("the map")
    } else {
        (degree == 2 && !sensitivity.is_count_stable()?).then_some("the number of real maps")
    };
    if let Some(question) = open_question {
        return Err(error!(
            Ambiguous,
            "the digits of the coefficients do not settle {question} (estimated error {error:.0e}): \
             give more digits, or coordinates that are centred on the contour"
        ));
    }
    let target = *to_given * equation.unscaling * to_curve;
    let (maps, pencil) = match degree {
        2 => quadratic::maps(&map, &target, misfit.residual)?,
        _ => (Buffer::collect([forms::transform(&target, map.forms())?])?, None),
    };
    RealReconstruction::new(maps, pencil, misfit.residual, error)
}

/// The best of a few attempts, if its misfit is small.
fn best_candidate(
    equation: &Equation,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<Option<Candidate>> {
    let mut best: Option<Candidate> = None;
    for done in 0..ATTEMPTS {
        control.report(Stage::Search, done, ATTEMPTS)?;
        let new = attempt(equation, degree, control)?.filter(|new| new.misfit.is_small());
        let both = best.into_iter().chain(new);
        best = both.min_by(|a, b| a.misfit.residual.total_cmp(&b.misfit.residual));
        let is_trusted = done + 1 >= ATTEMPTS_TO_TRUST;
        if best.as_ref().is_some_and(|best| is_trusted || best.misfit.is_rounding()) {
            break;
        }
    }
    Ok(best)
}

fn attempt(
    equation: &Equation,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<Option<Candidate>> {
    let tangents = Tangents::new(equation, control)?;
    if degree == 2 && tangents.relative_gradient < MIN_RELATIVE_GRADIENT {
        return Ok(None);
    }
    let dual = tangents.dual_curve(3 * (degree - 1) * (degree - 1))?;
    let rough = match degree {
        2 => potentials(&dual)?
            .first()
            .map(|potential| MapEvaluator::new(forms::gradient(potential)?))
            .transpose()?,
        _ => veronese::cubic_map(&dual, &tangents, control)?,
    };
    let Some(rough) = rough else { return Ok(None) };
    let to_curve = tangents.to_curve;
    let refined = refine(equation, rough.balanced()?, &to_curve, control)?;
    Ok(refined.map(|(map, misfit)| Candidate { map, to_curve, misfit }))
}
