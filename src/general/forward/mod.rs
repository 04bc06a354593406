//! The branching curve of any map, and the check of a map against a curve.

mod section;

use crate::control::{Control, Stage};
use crate::curve::Curve;
use crate::curve::chart::{Chart, random_change, restore};
use crate::error::{Error, Result, error};
use crate::linalg::Matrix;
use crate::map::{PlanarMap, Verification, is_finite, points_needed};
use crate::memory::Buffer;
use crate::poly::{Form, Poly};
use section::Fold;

/// How much of a branching curve another curve is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cover {
    /// All of it, with its multiplicities.
    Whole,
    /// A proper factor.
    Factor,
}

/// The proof that a map branches along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// How much of the branching curve it is.
    pub cover: Cover,
    /// How that was shown.
    pub verification: Verification,
}

/// Checks that `curve` is the [`branching_curve`] of a map, or a factor of it.
///
/// The route shares no stage with reconstruction. An answer is wrong with a probability below
/// 2^-[`Verification::ERROR_BITS`]. `None` is not certain for a factor or with base points: a true
/// curve gets it if most of the random lines were special.
pub fn verify(map: &PlanarMap, curve: &Curve, control: &mut Control<'_>) -> Result<Option<Check>> {
    if let Some(verification) = map.verify(curve, control)? {
        return Ok(Some(Check { cover: Cover::Whole, verification }));
    }
    let Some(lines) = lines_needed(map) else { return verify_exactly(map, curve, control) };
    let (field, mut fold) = (map.field(), Fold::new(map, control)?);
    let (mut agreed, mut others, mut cover) = (0, 0, Cover::Whole);
    while agreed < lines && others < lines {
        control.report(Stage::Verification, agreed, lines)?;
        let mut quotient = None;
        if let Some(chart) = Chart::random(curve, control)?
            && let Some(mut found) = fold.on_line(&chart.change, 0, Stage::Verification, control)?
        {
            quotient = Some(found.reduce(field, &chart.fibre(0)?)?).filter(|_| found.is_zero());
        }
        match quotient {
            Some(quotient) if quotient.degree() == 0 => agreed += 1,
            Some(_) => (agreed, cover) = (agreed + 1, Cover::Factor),
            None => others += 1,
        }
    }
    Ok((agreed == lines).then_some(Check { cover, verification: Verification::OnLines { lines } }))
}

/// A random line confirms a false claim with a probability of at most n / p, for n = 3d(d − 1). So k
/// lines do before k others refute it with a probability below (4n / p)^k.
fn lines_needed(map: &PlanarMap) -> Option<usize> {
    points_needed(map.field().prime(), 4 * most_degree(map))
}

/// The degree of the branching curve if there is no base point.
fn most_degree(map: &PlanarMap) -> usize {
    3 * map.degree() * (map.degree() - 1)
}

/// In a field too small for random lines, divides the branching curve on all lines of a pencil.
fn verify_exactly(
    map: &PlanarMap,
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<Option<Check>> {
    let (field, n) = (map.field(), most_degree(map));
    if field.prime() <= n as u64 || has_base_points(map, control)? {
        return Err(too_small(map));
    }
    let whole = map.branching_curve(control)?;
    let divides =
        super::in_general_chart(&whole, Stage::Verification, control, |chart, control| {
            let Some(part) = Chart::with_change(curve, chart.change, control)? else {
                return Ok(Some(false));
            };
            for x in 0..=n as u64 {
                let mut remainder = chart.fibre(x)?;
                remainder.reduce(field, &part.fibre(x)?)?;
                if !remainder.is_zero() {
                    return Ok(Some(false));
                }
            }
            Ok(Some(true))
        })?;
    Ok(divides.then_some(Check { cover: Cover::Factor, verification: Verification::Exact }))
}

/// Whether the forms have a common zero.
pub fn has_base_points(map: &PlanarMap, control: &mut Control<'_>) -> Result<bool> {
    Ok(!is_finite(map, control.counter(Stage::Verification))?)
}

fn too_small(map: &PlanarMap) -> Error {
    error!(
        FieldTooSmall,
        "the field is too small: checking this map of degree {} needs a prime well above {}",
        map.degree(),
        4 * most_degree(map)
    )
}

/// The branching curve of a map that may have base points, with its first coefficient 1.
///
/// It is the image of the Jacobian curve, with multiplicities. Components that go to a point count
/// for nothing. A patch in s and t is the map of the plane that u makes homogeneous, so a fold
/// along its border at infinity is left out.
pub fn branching_curve(
    map: &PlanarMap,
    control: &mut Control<'_>,
) -> Result<(Curve, Verification)> {
    /// A pencil fails only if its centre is on the curve.
    const PENCILS: usize = 8;
    control.report(Stage::Branching, 0, 0)?;
    if !has_base_points(map, control)? {
        return Ok((map.branching_curve(control)?, Verification::Exact));
    }
    lines_needed(map).ok_or_else(|| too_small(map))?;
    let (mut fold, mut is_finite) = (Fold::new(map, control)?, false);
    for _ in 0..PENCILS {
        let Some(curve) = interpolate(map, &mut fold, control)? else { continue };
        is_finite = true;
        if curve.degree() > 0
            && let Some(Check { cover: Cover::Whole, verification }) = verify(map, &curve, control)?
        {
            return Ok((curve, verification));
        }
    }
    Err(match is_finite {
        true => error!(InvalidInput, "the map has no branching curve: its Jacobian goes to points"),
        false => error!(InvalidInput, "the three forms have a common factor: divide it out"),
    })
}

/// The curve from its points on the lines of a random pencil, unless most of those are special.
fn interpolate(
    map: &PlanarMap,
    fold: &mut Fold<'_>,
    control: &mut Control<'_>,
) -> Result<Option<Curve>> {
    /// So many special lines more than good ones end the attempt.
    const PATIENCE: usize = 4;
    let field = map.field();
    let change = random_change(field, control);
    let (mut fibres, mut n): (Buffer<(u64, Poly)>, _) = (Buffer::new(), 0);
    for x in 0.. {
        control.report(Stage::Branching, fibres.len(), n + 1)?;
        if let Some(fibre) = fold.on_line(&change, x, Stage::Branching, control)? {
            n = n.max(fibre.degree());
            fibres.push((x, fibre))?;
            fibres.retain(|(_, fibre)| fibre.degree() == n);
        }
        if fibres.len() > n {
            break;
        }
        if x as usize > 2 * fibres.len() + PATIENCE {
            return Ok(None);
        }
    }
    let entry = |k: usize, j: usize| match j.checked_sub(n + 1) {
        None => field.pow(fibres[k].0, j as u64),
        Some(j) => fibres[k].1.coefficient(j),
    };
    let system = Matrix::from_fn(n + 1, 2 * n + 2, entry)?;
    let terms = system.solve_augmented_with(field, control.counter(Stage::Branching))?;
    let Some(terms) = terms else { return Ok(None) };
    let equation = Form::from_fn(n, |[i, j, _]| terms[(i, j)])?;
    let mut equation = restore(field, &change, &equation, control.counter(Stage::Branching))?;
    equation.scale(field, field.inv(equation.lead()));
    Curve::new(*field, equation).map(Some)
}
