//! From a curve to the maps that branch along it: the algorithm of section 5 of Hoxhaj and
//! Schicho's paper, or the quicker route of `traces`, followed by a verification.

mod estimate;
mod genericity;

pub use estimate::heap_estimate;

use crate::control::{Control, Stage};
use crate::curve::{Adjoints, Curve, Invariants, LinearNormalization, Pencil, SingularPoints};
use crate::error::{Reason, Result, Status, error, no_map};
use crate::ideals;
use crate::map::{PlanarMap, Verification};
use crate::poly::Form;
use crate::traces;
use crate::veronese::Surface;

/// A route from the curve to its maps. All end with the same verification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Linear algebra in general coordinates. It turns to [`Self::Ideals`] where a field is too
    /// small to offer them.
    #[default]
    Fast,
    /// Gröbner bases, as the paper has it.
    Ideals,
    /// The quickest for d >= 4. It does not count the nodes and cusps, so its map need not be
    /// generic: see [`Reconstruction::is_genericity_proved`]. Where it finds no map it turns to
    /// [`Self::Fast`], so its verdicts are proofs too.
    Traces,
}

/// The maps that branch along a curve, up to right equivalence.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reconstruction {
    /// The degrees, nodes and cusps of a generic curve of this degree.
    pub invariants: Invariants,
    /// Whether the curve was shown to have those nodes and cusps, so that the maps are generic. Only
    /// [`Method::Traces`] leaves that open.
    pub is_genericity_proved: bool,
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
    let mut answer = Reconstruction {
        invariants,
        is_genericity_proved: true,
        maps: heapless::Vec::new(),
        pencil: None,
        verification: Verification::Exact,
    };
    if invariants.map_degree == 2 {
        let pencil = pencil(method, curve, control)?;
        for mu in pencil.polynomial().roots(curve.field())? {
            answer.push(admit(pencil.gradient(mu)?, curve, control)?)?;
        }
        answer.pencil = Some(pencil);
    } else if method == Method::Traces
        && let Some(found) = by_traces(curve, control)?
        // This test is cheap, and leaves the most degenerate maps to the verdict that they always had.
        && found.0.has_smooth_ramification(control)?
    {
        answer.is_genericity_proved = false;
        answer.push(found)?;
    } else {
        let tries_traces =
            method == Method::Fast && traces::is_quicker(&invariants, curve.field())?;
        let fast = if tries_traces { by_count_and_traces } else { by_adjoints };
        answer.push(method.choose(curve, control, fast, by_ideals)?)?;
    }
    Ok(answer)
}

/// A map, and how it was shown to branch along the curve.
type Verified = (PlanarMap, Verification);

/// A map of degree d >= 3, generic or not, whose branching curve is the curve. `None` proves nothing.
pub(crate) fn by_traces(curve: &Curve, control: &mut Control<'_>) -> Result<Option<Verified>> {
    match traces::candidate(curve, control)? {
        Some(forms) if !forms.iter().any(Form::is_zero) => verify(forms, curve, control),
        _ => Ok(None),
    }
}

/// The discriminant comes first, so that a curve without a generic map costs no traces.
fn by_count_and_traces(curve: &Curve, control: &mut Control<'_>) -> Result<Verified> {
    if let Some(points) = SingularPoints::find_unless_generic(curve, control)? {
        return admit(candidate(points, control)?, curve, control);
    }
    by_traces(curve, control)?.map_or_else(|| by_adjoints(curve, control), Ok)
}

fn by_adjoints(curve: &Curve, control: &mut Control<'_>) -> Result<Verified> {
    admit(candidate(SingularPoints::find(curve, control)?, control)?, curve, control)
}

fn by_ideals(curve: &Curve, control: &mut Control<'_>) -> Result<Verified> {
    admit(ideals::candidate_map(curve, control)?, curve, control)
}

/// The only generic map of degree d >= 3 that can branch along the curve with these singular points.
fn candidate(points: SingularPoints, control: &mut Control<'_>) -> Result<[Form; 3]> {
    let adjoints = Adjoints::find(points, control)?;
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
        if self != Self::Ideals {
            match fast(curve, control) {
                Err(error) if has_fallback && error.status() == Status::Undecided => {}
                outcome => return outcome,
            }
        }
        on_ideals(curve, control)
    }
}

/// The map of these forms, if it branches along the curve.
fn verify(
    mut forms: [Form; 3],
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<Option<Verified>> {
    let field = curve.field();
    let factor = field.inv(forms[0].lead());
    forms.iter_mut().for_each(|form| form.scale(field, factor));
    let map = PlanarMap::new(*field, forms)?;
    Ok(map.verify(curve, control)?.map(|verification| (map, verification)))
}

/// As [`verify`], for the only candidate that there is.
fn admit(forms: [Form; 3], curve: &Curve, control: &mut Control<'_>) -> Result<Verified> {
    verify(forms, curve, control)?.ok_or_else(|| {
        no_map!(OtherBranchingCurve, "the only candidate map branches along another curve")
    })
}

impl Reconstruction {
    fn push(&mut self, (map, verification): Verified) -> Result<()> {
        self.verification = verification;
        self.maps.push(map).map_err(|_| error!(Internal, "a cubic has more than three roots"))
    }
}
