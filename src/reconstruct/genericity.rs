//! Whether a map is generic, decided from its branching curve by the routes of reconstruction.

use super::Method;
use crate::control::Control;
use crate::curve::{Curve, Invariants, Pencil, SingularPoints};
use crate::error::{Error, Result, Status};
use crate::ideals;
use crate::map::PlanarMap;

impl PlanarMap {
    /// Whether the map is generic: its ramification curve is smooth and goes birationally to a
    /// curve with only nodes and cusps.
    pub fn is_generic(&self, control: &mut Control<'_>) -> Result<bool> {
        match self.branching_curve(control) {
            Ok(curve) => Ok(curve.genericity_obstruction(control)?.is_none()),
            Err(error) if error.status() == Status::InvalidInput => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Whether the ramification curve is shown to be smooth. `false` proves nothing.
    pub(crate) fn has_smooth_ramification(&self, control: &mut Control<'_>) -> Result<bool> {
        let jacobian = self.ramification()?;
        Ok(!jacobian.is_zero() && Curve::new(*self.field(), jacobian)?.is_shown_smooth(control)?)
    }
}

impl Curve {
    /// For the branching curve of a map: why the map is not generic, or `None` if it is.
    ///
    /// A reduced curve with the expected nodes and cusps has the arithmetic genus of the
    /// ramification curve, which therefore is its normalization and smooth.
    pub fn genericity_obstruction(&self, control: &mut Control<'_>) -> Result<Option<Error>> {
        let outcome = match Invariants::of_curve_degree(self.degree())?.map_degree {
            2 => Pencil::find(self).map(drop),
            _ => Method::Fast.choose(self, control, check_counts, ideals::check_counts),
        };
        match outcome {
            Err(error) if error.status() == Status::NoMap => Ok(Some(error)),
            other => other.map(|()| None),
        }
    }
}

fn check_counts(curve: &Curve, control: &mut Control<'_>) -> Result<()> {
    let Some(points) = SingularPoints::find_unless_generic(curve, control)? else { return Ok(()) };
    Invariants::of_curve_degree(curve.degree())?.check_counts(points.nodes(), points.cusps())
}
