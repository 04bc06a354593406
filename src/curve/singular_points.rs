//! The nodes and cusps of a curve, from the multiplicities in its discriminant.
//!
//! Where a vertical line meets the curve in just one multiple point, a double one, the curve is
//! locally y^2 = x^m, with m the order of the discriminant: 1 for a tangent, 2 for a node and 3
//! for a cusp. The first subresultant proves that every line is like that, so the counts are
//! certain whenever they are given.
//!
//! For the branching curve of a known map the discriminant alone is proof enough, as
//! docs/mathematics.md shows: a singular point takes twice its delta invariant from the order.

use super::chart::Chart;
use super::subresultants::Discriminant;
use super::triple_points::has_triple_point;
use super::{Curve, Invariants};
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::{Result, error, no_map};
use crate::field::Field;
use crate::poly::{Poly, Substitution};
use core::ops::ControlFlow::{self, Break, Continue};

const STAGE: Stage = Stage::SingularPoints;

/// Even over 19 elements, about every second chart is in general position.
const ATTEMPTS: usize = 64;

/// The singular points of a curve that has only nodes and cusps.
///
/// In the coordinates of [`Self::change`] they are the points (x, r(x), 1) with q(x) = 0.
#[derive(Debug)]
pub struct SingularPoints {
    pub(super) chart: Chart,
    pub(super) expected: Invariants,
    q: Poly,
    r: Poly,
    cusps: usize,
}

impl SingularPoints {
    /// Finds them for a curve of degree 3d(d - 1), whatever their number.
    ///
    /// A repeated factor or a worse singularity is the verdict that there is no map.
    pub fn find(curve: &Curve, control: &mut Control<'_>) -> Result<Self> {
        let points = Self::search(curve, false, control)?;
        points.ok_or_else(|| error!(Internal, "the singular points were not looked for"))
    }

    /// As [`Self::find`], but `None` as soon as the discriminant shows that any map which branches
    /// along the curve is generic.
    pub(crate) fn find_unless_generic(
        curve: &Curve,
        control: &mut Control<'_>,
    ) -> Result<Option<Self>> {
        Self::search(curve, true, control)
    }

    fn search(curve: &Curve, may_stop: bool, control: &mut Control<'_>) -> Result<Option<Self>> {
        let expected = Invariants::of_curve_degree(curve.degree())?;
        let (n, prime) = (curve.degree() as u64, curve.field().prime());
        if n % prime == 0 {
            return Err(error!(
                FieldTooSmall,
                "the field is too small: {prime} divides the degree {n}"
            ));
        }
        for _ in 0..ATTEMPTS {
            control.report(STAGE, 0, 0)?;
            if let Some(chart) = Chart::random(curve, control)?
                && let Break(points) = Self::in_chart(chart, expected, may_stop, control)?
            {
                return Ok(points);
            }
        }
        Err(error!(Undecided, "no coordinates in general position were found modulo {prime}"))
    }

    /// The search goes on if the chart is special.
    fn in_chart(
        chart: Chart,
        expected: Invariants,
        may_stop: bool,
        control: &mut Control<'_>,
    ) -> Result<ControlFlow<Option<Self>>> {
        let (field, n) = (&chart.field, chart.degree());
        let Some(found) = Discriminant::find(&chart, control)? else { return Ok(Continue(())) };
        let discriminant = &found.polynomial;
        // In a smaller characteristic, every tangent of a component can pass through the centre.
        if discriminant.is_zero() && field.prime() > n as u64 {
            return Err(no_map!(
                NotReduced,
                "the curve is not reduced: its equation has a repeated factor"
            ));
        }
        if discriminant.degree() < n * (n - 1) {
            // The line at infinity is tangent, or meets a singular point.
            return Ok(Continue(()));
        }
        control.report(STAGE, 0, 0)?;
        let Repeated { q, cusps } = Repeated::of(field, discriminant, control.counter(STAGE))?;
        if may_stop
            && cusps == Some(expected.cusps)
            && q.degree() == expected.nodes + expected.cusps
        {
            return Ok(Break(None));
        }
        let mut found = found.complete(control.counter(STAGE))?;
        let Some(r) = found.double_roots(field, &q, control.counter(STAGE))? else {
            let suspects = q.gcd_with(field, &found.slope, control.counter(STAGE))?;
            return match has_triple_point(&chart, suspects, control.counter(STAGE))? {
                true => Err(no_map!(
                    WorseSingularity,
                    "the curve has a singular point of multiplicity 3 or more, worse than a node or a cusp"
                )),
                false => Ok(Continue(())),
            };
        };
        let Some(cusps) = cusps else {
            return Err(no_map!(
                WorseSingularity,
                "the curve has a singular double point worse than a node or a cusp, such as a tacnode"
            ));
        };
        Ok(Break(Some(Self { chart, expected, q, r, cusps })))
    }

    /// The number of nodes over the algebraic closure.
    pub fn nodes(&self) -> usize {
        self.q.degree() - self.cusps
    }

    /// The number of cusps over the algebraic closure.
    pub fn cusps(&self) -> usize {
        self.cusps
    }

    /// The polynomials q, monic and squarefree, and r.
    pub fn equations(&self) -> (&Poly, &Poly) {
        (&self.q, &self.r)
    }

    /// The matrix that takes a point (x, y, 1) to the curve's own coordinates.
    pub fn change(&self) -> &Substitution {
        &self.chart.change
    }
}

impl Curve {
    /// Whether a squarefree discriminant shows the curve to be smooth. `false` proves nothing.
    pub(crate) fn is_shown_smooth(&self, control: &mut Control<'_>) -> Result<bool> {
        /// A chart of a smooth curve is special with a probability of a few in p.
        const CHARTS: usize = 8;
        let (field, n) = (self.field(), self.degree());
        if (n as u64).is_multiple_of(field.prime()) {
            return Ok(false);
        }
        for _ in 0..CHARTS {
            if let Some(chart) = Chart::random(self, control)?
                && let Some(Discriminant { polynomial, .. }) = Discriminant::find(&chart, control)?
                && polynomial.degree() == n * (n - 1)
                && polynomial
                    .gcd_with(field, &polynomial.derivative(field)?, control.work())?
                    .degree()
                    == 0
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The repeated roots of a discriminant.
struct Repeated {
    /// Has those roots, and is squarefree if the cusps are given.
    q: Poly,
    /// The number of triple roots, unless there is a higher one.
    cusps: Option<usize>,
}

impl Repeated {
    fn of(field: &Field, discriminant: &Poly, counter: &WorkCounter<'_>) -> Interruptible<Self> {
        let repeated = |poly: &Poly, counter: &WorkCounter<'_>| {
            poly.gcd_with(field, &poly.derivative(field)?, counter)
        };
        let from_nodes_up = repeated(discriminant, counter)?;
        let each_once = discriminant.quotient_with(field, &from_nodes_up, counter)?;
        // These two differ only by the few tangents and cusps, so Euclid takes few steps.
        let q = from_nodes_up.gcd_with(field, &each_once, counter)?;
        let from_cusps_up = from_nodes_up.quotient_with(field, &q, counter)?;
        Ok(match repeated(&from_cusps_up, counter)?.degree() {
            0 => Self { q, cusps: Some(from_cusps_up.degree()) },
            // A root whose multiplicity the prime divides is missing from q.
            _ => Self { q: from_nodes_up, cusps: None },
        })
    }
}
