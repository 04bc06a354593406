//! From a curve to the maps that branch along it: the algorithm of section 5 of Hoxhaj and
//! Schicho's paper, followed by a verification.

mod estimate;
mod genericity;

pub use estimate::heap_estimate;

use crate::control::{Control, Stage};
use crate::curve::{Adjoints, Curve, Invariants, LinearNormalization, Pencil, SingularPoints};
use crate::error::{Reason, Result, Status, error, no_map};
use crate::ideals;
use crate::map::{PlanarMap, Verification};
use crate::poly::Form;
use crate::veronese::Surface;

/// A route from the curve to its maps. Both end with the same verification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Linear algebra in general coordinates. It turns to [`Self::Ideals`] where a field is too
    /// small to offer them.
    #[default]
    Fast,
    /// Gröbner bases, as the paper has it.
    Ideals,
}

/// The generic maps that branch along a curve, up to right equivalence.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reconstruction {
    /// The degrees, nodes and cusps, which the curve was shown to have.
    pub invariants: Invariants,
    /// The maps over the field: one for d >= 3, and none, one or three for d = 2, in the order
    /// of their roots mu.
    pub maps: heapless::Vec<PlanarMap, 3>,
    /// For d = 2, the pencil that holds all three maps, over the field or not.
    pub pencil: Option<Pencil>,
    /// How the maps were checked against the curve. The pencil is always checked exactly.
    pub verification: Verification,
}

/// Finds the generic maps that branch along `curve`.
///
/// [`Status::NoMap`] is a proof that there is none, and comes with its [`Reason`]. Where the
/// prime is at most the curve's degree, a failure is [`Status::FieldTooSmall`] instead. That is
/// still a proof if it comes with [`Reason::NotReduced`].
pub fn reconstruct(curve: &Curve, control: &mut Control<'_>) -> Result<Reconstruction> {
    reconstruct_by(Method::Fast, curve, control)
}

/// As [`reconstruct`], by the given method.
pub fn reconstruct_by(
    method: Method,
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<Reconstruction> {
    let invariants = Invariants::of_curve_degree(curve.degree())?;
    let (prime, n) = (curve.field().prime(), curve.degree());
    solve(method, curve, invariants, control).map_err(|error| match error.status() {
        Status::NoMap | Status::Undecided if prime <= n as u64 => error!(
            FieldTooSmall,
            "the field is too small: no map was found, and a verdict needs a prime above the degree {n} \
             (modulo {prime}, {error})"
        )
        // A generic map is birational onto its curve in every characteristic.
        .with_reason(error.reason().filter(|&reason| reason == Reason::NotReduced)),
        _ => error,
    })
}

fn solve(
    method: Method,
    curve: &Curve,
    invariants: Invariants,
    control: &mut Control<'_>,
) -> Result<Reconstruction> {
    let maps = heapless::Vec::new();
    let mut answer =
        Reconstruction { invariants, maps, pencil: None, verification: Verification::Exact };
    if invariants.map_degree == 2 {
        let pencil = pencil(method, curve, control)?;
        for mu in pencil.polynomial().roots(curve.field())? {
            answer.admit(pencil.gradient(mu)?, curve, control)?;
        }
        answer.pencil = Some(pencil);
    } else {
        let forms = method.choose(curve, control, candidate, ideals::candidate_map)?;
        answer.admit(forms, curve, control)?;
    }
    Ok(answer)
}

/// The only map of degree d >= 3 that can branch along the curve.
fn candidate(curve: &Curve, control: &mut Control<'_>) -> Result<[Form; 3]> {
    let adjoints = Adjoints::find(SingularPoints::find(curve, control)?, control)?;
    let lifted = LinearNormalization::find(&adjoints, control)?;
    drop(adjoints);
    // Points of the curve lie on the surface, so none has to be searched for.
    let [first, second] = lifted.points()?;
    let (points, quadrics) = ([&first[..], &second], lifted.quadrics(control)?);
    let surface = Surface::through_curve_at(
        quadrics,
        points,
        &lifted.direction()?,
        control.counter(Stage::VeroneseSurface),
    )?;
    Ok(surface.parametrize(points, control)?.project()?)
}

/// The pencil of a sextic. A failure is explained by the singular points.
fn pencil(method: Method, sextic: &Curve, control: &mut Control<'_>) -> Result<Pencil> {
    control.report(Stage::HessianPencil, 0, 1)?;
    let pencil = Pencil::find(sextic);
    if pencil.as_ref().is_err_and(|error| error.reason() == Some(Reason::DualNotCubic)) {
        method.choose(sextic, control, check_singularities, ideals::check_singularities)?;
    }
    pencil
}

fn check_singularities(curve: &Curve, control: &mut Control<'_>) -> Result<()> {
    Adjoints::find(SingularPoints::find(curve, control)?, control).map(drop)
}

type Route<T> = fn(&Curve, &mut Control<'_>) -> Result<T>;

impl Method {
    fn choose<T>(
        self,
        curve: &Curve,
        control: &mut Control<'_>,
        fast: Route<T>,
        on_ideals: Route<T>,
    ) -> Result<T> {
        /// The largest curve, d = 4, whose ideals are quick enough to try with no promise of success.
        const WORTH_A_TRY: usize = 36;
        let has_fallback =
            curve.field().prime() > curve.degree() as u64 || curve.degree() <= WORTH_A_TRY;
        if self == Self::Fast {
            match fast(curve, control) {
                Err(error) if has_fallback && error.status() == Status::Undecided => {}
                outcome => return outcome,
            }
        }
        on_ideals(curve, control)
    }
}

impl Reconstruction {
    /// Adds a candidate if it branches along the curve.
    fn admit(
        &mut self,
        mut forms: [Form; 3],
        curve: &Curve,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let field = curve.field();
        let factor = field.inv(forms[0].lead());
        forms.iter_mut().for_each(|form| form.scale(field, factor));
        let map = PlanarMap::new(*field, forms)?;
        self.verification = map.verify(curve, control)?.ok_or_else(|| {
            no_map!(OtherBranchingCurve, "the only candidate map branches along another curve")
        })?;
        self.maps.push(map).map_err(|_| error!(Internal, "a cubic has more than three roots"))
    }
}
