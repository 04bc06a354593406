//! The algorithms of Hoxhaj and Schicho as their paper states them, with ideals going in and out.
//!
//! They need no general position, so they work over every field. A curve or surface that is not
//! of the kind that an algorithm takes gives [`Status::NoMap`](crate::Status::NoMap) with the
//! [`Reason`](crate::Reason).

mod normalization;
mod points;
mod singular;
mod surface;

pub use normalization::Normalization;
pub use points::find_point;
pub use surface::{osculating_space, parametrize, veronese_surface};

use crate::control::Control;
use crate::curve::{Curve, Invariants};
use crate::error::Result;
use crate::groebner::Ideal;
use crate::poly::Form;
use crate::poly::sparse::Polynomial;
use crate::veronese::Surface;
use singular::NodalCurve;

/// The ideal of a plane curve, in the grevlex ring of x, y, z.
pub fn curve_ideal(curve: &Curve) -> Result<Ideal> {
    let equation = Polynomial::from_form(*curve.field(), curve.equation())?;
    Ideal::new(equation.ring(), [equation])
}

/// The adjoint ideal of a plane curve with only nodes and cusps: the radical of its singular locus.
pub fn adjoint_ideal(curve: &Ideal, control: &mut Control) -> Result<Ideal> {
    Ok(NodalCurve::of(curve, control)?.adjoints)
}

/// The linear normalization of any plane curve with only nodes and cusps that is irreducible over
/// the algebraic closure.
pub fn linear_normalization(curve: &Ideal, control: &mut Control) -> Result<Normalization> {
    let curve = NodalCurve::of(curve, control)?;
    curve.require_irreducible(control)?;
    curve.normalize(usize::MAX, control)
}

/// Gives the verdict unless the curve is irreducible with the singular points of a branching curve.
pub(crate) fn check_singularities(curve: &Curve, control: &mut Control) -> Result<()> {
    branching_like(curve, control).map(drop)
}

/// Gives the verdict unless the curve has the singular points of a branching curve.
pub(crate) fn check_counts(curve: &Curve, control: &mut Control) -> Result<()> {
    counted(curve, control).map(drop)
}

fn counted(curve: &Curve, control: &mut Control) -> Result<NodalCurve> {
    let invariants = Invariants::of_curve_degree(curve.degree())?;
    let curve = NodalCurve::of(&curve_ideal(curve)?, control)?;
    invariants.check_counts(curve.nodes, curve.cusps)?;
    Ok(curve)
}

fn branching_like(curve: &Curve, control: &mut Control) -> Result<NodalCurve> {
    let curve = counted(curve, control)?;
    curve.require_irreducible(control)?;
    Ok(curve)
}

/// The only map of degree d >= 3 that can branch along the curve: the paper's PlanarMap.
pub(crate) fn candidate_map(curve: &Curve, control: &mut Control) -> Result<[Form; 3]> {
    let d = Invariants::of_curve_degree(curve.degree())?.map_degree;
    // Both constructions of the surface read only the quadrics.
    let lifted = branching_like(curve, control)?.normalize(2, control)?.ideal;
    let surface = Surface::through_curve(surface::quadrics(&lifted, control)?)?;
    if surface.degree() != d {
        return Err(surface::not_veronese("it lies in a space of the wrong dimension"));
    }
    Ok(surface::parametrize_at_found_points(&surface, lifted.ring(), control)?.project()?)
}
