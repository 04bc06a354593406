//! Maps that are not generic: polynomial maps, maps with base points, tensor-product patches, and
//! maps whose curves have any singular points or several components. See docs/general.md.
//!
//! ```
//! use planarmap::text::{ReadOptions, read_map};
//! use planarmap::{Control, Field, PlanarMap, general};
//!
//! let (field, control) = (Field::new(32003)?, &mut Control::default());
//! let forms = b"s^3 + s*t + 2*t^2 - t, t^3 - s^2*t + 3*s^2 + s, 1";
//! let map = PlanarMap::new(field, read_map(forms, field, &ReadOptions::default())?.value)?;
//! let (curve, _) = general::branching_curve(&map, control)?;
//!
//! let found = general::reconstruct(&curve, control)?;
//! assert!(found.findings.is_uniqueness_proved);
//! assert!(found.maps[0].is_right_equivalent(&map)?);
//! # Ok::<(), planarmap::Error>(())
//! ```

mod component;
mod factor;
mod forward;
mod functions;
mod model;
mod search;
mod source;
mod spaces;
#[cfg(test)]
mod tests;

pub use forward::{Check, Cover, branching_curve, verify};
// The benchmark sorts its maps with these.
#[doc(hidden)]
pub use {factor::factors, forward::has_base_points};

use crate::control::{Control, Stage};
use crate::curve::chart::Chart;
use crate::curve::{Curve, Invariants, MAX_MAP_DEGREE, Pencil};
use crate::error::{Result, Status, error};
use crate::map::{PlanarMap, Verification};
use crate::reconstruct::by_traces;
use model::Shape;
use search::{Found, Search};

/// The surface on which a map is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The plane: the forms have no common zero.
    Plane,
    /// The plane without the common zeros of the forms.
    PlaneWithBasePoints,
    /// A product of two lines. With u = 1 the forms are polynomials of these degrees in s and t.
    Patch([usize; 2]),
}

/// What kind of map was found, and what is proved of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The degree of the three forms. For a patch it is the sum of its two degrees.
    pub degree: usize,
    /// Where the map is defined.
    pub source: Source,
    /// How much of the map's branching curve was given.
    pub cover: Cover,
    /// Whether it is proved that no other map of this degree without base points folds birationally
    /// onto the factor that was used. For a generic curve that is all of it.
    pub is_uniqueness_proved: bool,
    /// The degrees, nodes and cusps, if the map is shown to be generic.
    pub invariants: Option<Invariants>,
}

impl From<Invariants> for Findings {
    fn from(generic: Invariants) -> Self {
        Self {
            degree: generic.map_degree,
            source: Source::Plane,
            cover: Cover::Whole,
            is_uniqueness_proved: true,
            invariants: Some(generic),
        }
    }
}

/// What [`reconstruct`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reconstruction {
    /// One map. A generic curve for d = 2 has none, one or three over its field.
    pub maps: heapless::Vec<PlanarMap, 3>,
    /// What kind they are, and what is proved of them.
    pub findings: Findings,
    /// The pencil, if the maps are generic and d = 2.
    pub pencil: Option<Pencil>,
    /// How the maps were checked against the curve.
    pub verification: Verification,
}

impl From<crate::Reconstruction> for Reconstruction {
    fn from(generic: crate::Reconstruction) -> Self {
        let crate::Reconstruction { invariants, is_genericity_proved, maps, pencil, verification } =
            generic;
        let shown = is_genericity_proved.then_some(invariants);
        Self {
            maps,
            findings: Findings { invariants: shown, ..invariants.into() },
            pencil,
            verification,
        }
    }
}

/// Finds a map, generic or not, whose branching curve is `curve` or a multiple of it.
///
/// The curve needs one factor onto which a component of the ramification curve goes birationally.
/// The search is bounded. A failure is [`Status::Undecided`], and never a proof that there is no map.
pub fn reconstruct(curve: &Curve, control: &mut Control<'_>) -> Result<Reconstruction> {
    let (prime, n) = (curve.field().prime(), curve.degree());
    let limit = Invariants::of_map_degree(MAX_MAP_DEGREE)?.curve_degree;
    if n > limit {
        return Err(error!(LimitExceeded, "the curve's degree {n} is above the limit of {limit}"));
    }
    if prime <= n as u64 {
        return generic(curve, control)?.ok_or_else(|| {
            error!(
                FieldTooSmall,
                "the field is too small: maps that are not generic need a prime above the degree {n}"
            )
        });
    }
    let factors = factor::factors(curve, control)?;
    let mut by_traces = None;
    if let [(_, 1)] = factors[..] {
        if let Some(answer) = generic(curve, control)? {
            return Ok(answer);
        }
        // A map that is not known to be the only one is left for the case that the search finds none.
        match whole_curve(curve, control)? {
            Some(answer) if answer.findings.is_uniqueness_proved => return Ok(answer),
            other => by_traces = other,
        }
    }
    let mut search = Search::new(curve, control);
    for (factor, _) in &factors {
        if let Some(found) = search.through(factor, control)? {
            return special(found, control);
        }
    }
    by_traces.ok_or_else(|| {
        let obstacle = search.obstacle(control);
        error!(Undecided, "undecided: no map was found, though one may exist: {obstacle}")
    })
}

/// The answer of the generic route, if it has one.
fn generic(curve: &Curve, control: &mut Control<'_>) -> Result<Option<Reconstruction>> {
    match crate::reconstruct(curve, control) {
        Ok(found) => Ok(Some(found.into())),
        Err(error) => match error.status() {
            Status::NoMap | Status::Undecided | Status::FieldTooSmall => Ok(None),
            _ => Err(error),
        },
    }
}

/// The answer of the traces, which reach many maps without base points that are not generic.
fn whole_curve(curve: &Curve, control: &mut Control<'_>) -> Result<Option<Reconstruction>> {
    let Ok(expected @ Invariants { map_degree: 3.., .. }) =
        Invariants::of_curve_degree(curve.degree())
    else {
        return Ok(None);
    };
    let Some((map, verification)) = by_traces(curve, control)? else { return Ok(None) };
    let is_uniqueness_proved = map.has_smooth_ramification(control)?;
    let findings = Findings { is_uniqueness_proved, invariants: None, ..expected.into() };
    let maps = heapless::Vec::from_array([map]);
    Ok(Some(Reconstruction { maps, findings, pencil: None, verification }))
}

fn special(found: Found, control: &mut Control<'_>) -> Result<Reconstruction> {
    let source = match found.shape {
        Shape::Patch { bidegree, .. } => Source::Patch(bidegree),
        _ if forward::has_base_points(&found.map, control)? => Source::PlaneWithBasePoints,
        _ => Source::Plane,
    };
    // A smooth plane curve of a degree other than 3 lies in the plane in only one way.
    let is_smooth = found.lost == 0 && matches!(found.shape, Shape::Plane { base_points: 0, .. });
    let findings = Findings {
        degree: found.map.degree(),
        source,
        cover: found.check.cover,
        is_uniqueness_proved: is_smooth && source == Source::Plane,
        invariants: None,
    };
    let maps = heapless::Vec::from_array([found.map]);
    Ok(Reconstruction { maps, findings, pencil: None, verification: found.check.verification })
}

/// Runs `attempt` in random charts until it finds one general enough.
fn in_general_chart<T>(
    curve: &Curve,
    stage: Stage,
    control: &mut Control<'_>,
    attempt: impl Fn(Chart, &mut Control<'_>) -> Result<Option<T>>,
) -> Result<T> {
    /// Even in a field just above the degree, a fair share of the charts is general.
    const ATTEMPTS: usize = 64;
    for _ in 0..ATTEMPTS {
        control.report(stage, 0, 0)?;
        if let Some(chart) = Chart::random(curve, control)?
            && let Some(result) = attempt(chart, control)?
        {
            return Ok(result);
        }
    }
    let prime = curve.field().prime();
    Err(error!(
        Undecided,
        "undecided: no coordinates in general position were found modulo {prime}"
    ))
}
