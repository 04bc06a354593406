//! All singular points of an irreducible curve, and its genus.
//!
//! As for a generic curve, double and triple roots of the discriminant are nodes and cusps. At each
//! higher root the branches are expanded.

use super::extension::Extension;
use super::places::{Place, places_over};
use crate::control::{Control, Random, Stage};
use crate::curve::chart::Chart;
use crate::curve::subresultants::subresultants;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::poly::Poly;
use crate::poly::irreducible::{split, squarefree_parts};

const STAGE: Stage = Stage::SingularPoints;

/// The most that the points worse than cusps may add to the degree of the discriminant. Later
/// stages cost its cube. It admits every curve up to degree 64.
const MOST_VANISHING: usize = 4096;
/// The most conjugates of one such point. Series there cost the square of this.
const MOST_CONJUGATES: usize = 128;

/// A point worse than a node or a cusp, and its conjugates.
pub(super) struct Point {
    /// The number of conjugates.
    pub degree: usize,
    pub places: Buffer<Place>,
}

pub(super) struct Singularities {
    pub chart: Chart,
    /// The nodes and cusps are the points (x, r(x)) with q(x) = 0. There are none, or several.
    pub q: Poly,
    pub r: Poly,
    pub points: Buffer<Point>,
}

impl Singularities {
    /// `None` if the chart is special.
    pub fn in_chart(chart: Chart, control: &mut Control<'_>) -> Result<Option<Self>> {
        let (field, n) = (&chart.field, chart.degree());
        let found = subresultants(&chart, control)?;
        let Some(mut found) = found.filter(|found| found.discriminant.degree() == n * (n - 1))
        else {
            return Ok(None);
        };
        let parts = squarefree_parts(field, &found.discriminant, control.counter(STAGE))?;
        let is_simple = |vanishing: usize| matches!(vanishing, 2 | 3);
        let mut q = Poly::from_slice(&[1])?;
        for (part, _) in parts.iter().filter(|part| is_simple(part.1)) {
            q = q.mul(field, part)?;
        }
        // The solver for adjoints needs two points, so a single one is expanded like a worse one.
        let least_worse = if q.degree() < 2 { 2 } else { 4 };
        let (q, r) = match q.degree() {
            ..2 => (Poly::from_slice(&[1])?, Some(Poly::zero())),
            _ => {
                let r = found.double_roots(field, &q, control.counter(STAGE))?;
                (q, r)
            }
        };
        let Some(r) = r else { return Ok(None) };

        let worse = Buffer::collect(parts.into_iter().filter(|part| part.1 >= least_worse))?;
        if worse.iter().map(|(part, vanishing)| part.degree() * vanishing).sum::<usize>()
            > MOST_VANISHING
        {
            return Err(too_singular());
        }
        let (mut points, mut random) = (Buffer::new(), Random::new(control.random().bits()));
        for (part, vanishing) in worse {
            for factor in split(field, part, &mut random, control.counter(STAGE))? {
                let degree = factor.degree();
                if degree > MOST_CONJUGATES {
                    return Err(too_singular());
                }
                let places = places_over(
                    &chart,
                    Extension::new(*field, factor),
                    vanishing,
                    &mut random,
                    control.counter(STAGE),
                )?;
                let Some(places) = places else { return Ok(None) };
                points.push(Point { degree, places })?;
            }
        }
        Ok(Some(Self { chart, q, r, points }))
    }

    /// The genus, unless the count shows several components over an extension field.
    pub fn genus(&self) -> Option<usize> {
        let (n, places) = (self.chart.degree(), self.points.iter().flat_map(|point| &point.places));
        let conductors: usize = places.map(|place| place.degree() * place.conductor()).sum();
        ((n - 1) * (n - 2) / 2).checked_sub(self.q.degree() + conductors / 2)
    }
}

fn too_singular() -> crate::Error {
    error!(Undecided, "undecided: the curve has too many points worse than nodes and cusps")
}
