//! One factor B of the curve, and the linear systems that a ramification curve R can cut on it.
//!
//! Let R go birationally to B, of degree n. On their common normalization let H be a line of B, K
//! the canonical class, and c and N the conductors of B and R. Then K + c = (n − 3)H, so the
//! canonical class of R, which is K + N, is cut by the forms of degree n − 3 that vanish to the
//! order c − N. Forms of other degrees differ from it by multiples of H.

mod conductor;
mod extension;
mod gluing;
mod places;
mod singularities;

pub(super) use conductor::{Conductors, Pass};
pub(super) use gluing::Gluings;

use super::functions::Functions;
use super::spaces::vanishing;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::curve::Curve;
use crate::curve::adjoints::generators;
use crate::curve::branch::Branch;
use crate::error::Result;
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::approximant::Generators;
use crate::poly::{Poly, Substitution, product};
use core::ops::Range;
use extension::coefficient;
use places::Place;
use singularities::Singularities;

/// A curve that is irreducible over its field, with its singular points.
pub(super) struct Component {
    singularities: Singularities,
    pub genus: usize,
}

impl Component {
    /// `None` if it splits over an extension field.
    pub fn new(curve: &Curve, control: &mut Control<'_>) -> Result<Option<Self>> {
        let stage = Stage::SingularPoints;
        let singularities =
            super::in_general_chart(curve, stage, control, Singularities::in_chart)?;
        Ok(singularities.genus().map(|genus| Self { singularities, genus }))
    }

    /// The greatest genus that a curve can have lost on its way to this one's normalization.
    pub fn most_lost(&self) -> usize {
        let places = self.singularities.points.iter().flat_map(|point| &point.places);
        places.map(|place| place.degree() * most_pole(place)).sum::<usize>() / 2
    }

    /// `None` if the curve has too few smooth points over its field.
    pub fn into_forms(self, control: &mut Control<'_>) -> Result<Option<Forms>> {
        let Singularities { chart, q, r, points } = self.singularities;
        let (field, n) = (chart.field, chart.degree());
        let precision = Functions::precision_for(n, self.genus);
        let Some(branch) = Branch::find(&chart, precision, control)? else { return Ok(None) };
        let (mut jets, mut start) = (Buffer::new(), precision + 1);
        for (index, point) in points.into_iter().enumerate() {
            for place in point.places {
                let next = Jets::new(place, (index, point.degree), start)?;
                start += next.place.y.entries().len();
                jets.push(next)?;
            }
        }
        let layout = Layout { functions: Functions::new(field, branch)?, jets, width: start };

        let bound = n - 2;
        let images = layout.powers_of_y(bound + 1, control.counter(Stage::Adjoints))?;
        let generators = match q.degree() {
            0 => Generators { degrees: Buffer::collect(0..=bound)?, images },
            _ => {
                let times_x = |row: &[u64], out: &mut [u64]| layout.times_x(row, out);
                generators(&field, (&q, &r), bound, images, &times_x, control)?
            }
        };
        Ok(Some(Forms { layout, generators, change: chart.change }))
    }
}

/// The bound N ≤ c / 3, which is derived where the derivative of the map has rank 1, and only
/// observed where it is zero.
fn most_pole(place: &Place) -> usize {
    place.conductor() / 3
}

/// The forms through the nodes and cusps, up to degree n − 2.
pub(super) struct Forms {
    layout: Layout,
    generators: Generators,
    /// The coordinates of the curve in terms of the (x, y, 1) of the functions.
    pub change: Substitution,
}

impl Forms {
    pub fn functions(&self) -> &Functions {
        &self.layout.functions
    }

    /// The passes of the search for N that differ.
    pub fn passes(&self) -> &'static [Pass] {
        let all = &self.layout.jets;
        let has_twin = |k: usize| {
            most_pole(&all[k].place) > 0 && all[..k].iter().any(|jets| jets.is_like(&all[k]))
        };
        if (0..all.len()).any(has_twin) { &[Pass::Tied, Pass::Free] } else { &[Pass::Free] }
    }

    /// The forms of a degree that vanish as far as every conductor N demands.
    pub fn candidates(&self, degree: usize, control: &mut Control<'_>) -> Result<Matrix> {
        control.report(Stage::Search, 0, 0)?;
        let all = self.generators.basis(degree, &|row, out| self.layout.times_x(row, out))?;
        let poles = Buffer::collect(self.layout.jets.iter().map(|jets| most_pole(&jets.place)))?;
        self.with_poles(&all, &poles, control)
    }

    /// Those of some forms that vanish to the order c − N, given N at each place.
    pub fn with_poles(
        &self,
        forms: &Matrix,
        poles: &[usize],
        control: &mut Control<'_>,
    ) -> Result<Matrix> {
        let places = self.layout.jets.iter().zip(poles);
        let columns =
            places.flat_map(|(jets, pole)| jets.columns(0..jets.place.conductor() - pole));
        vanishing(self.layout.functions.field(), forms, &Buffer::collect(columns)?, control)
    }

    /// The forms as functions, without their jets.
    pub fn samples(&self, forms: &Matrix) -> Fallible<Matrix> {
        Matrix::from_rows(self.layout.functions.width(), forms.rows())
    }
}

/// How a form is held in a row: its sample on a smooth branch, then its series at each place.
struct Layout {
    functions: Functions,
    jets: Buffer<Jets>,
    width: usize,
}

/// The columns of one place.
struct Jets {
    place: Place,
    /// The index of its singular point, and the number of that point's conjugates.
    point: (usize, usize),
    start: usize,
    /// The multiplications by the two coefficients of x.
    by_x: [Matrix; 2],
}

impl Jets {
    fn new(place: Place, point: (usize, usize), start: usize) -> Fallible<Self> {
        let by = |power| place.extension.multiplication(&coefficient(&place.x, power)?);
        let by_x = [by(0)?, by(place.x.width() - 1)?];
        Ok(Self { place, point, start, by_x })
    }

    /// Whether both are at one point, with the same multiplicity and conductor.
    fn is_like(&self, other: &Self) -> bool {
        let kind = |jets: &Self| (jets.point, jets.place.x.width(), jets.place.conductor());
        kind(self) == kind(other)
    }

    /// The columns of these powers of τ, power after power.
    fn columns(&self, powers: Range<usize>) -> impl Iterator<Item = usize> + use<> {
        let (start, degree, len) = (self.start, self.place.degree(), self.place.conductor());
        (powers.start * degree..powers.end * degree)
            .map(move |k| start + k % degree * len + k / degree)
    }
}

impl Layout {
    fn field(&self) -> &Field {
        self.functions.field()
    }

    fn powers_of_y(&self, count: usize, counter: &WorkCounter<'_>) -> Interruptible<Matrix> {
        let samples = self.functions.branch().powers_of_y(count, counter)?;
        let mut powers = Matrix::from_rows(self.width, samples.rows())?;
        for Jets { place, start, .. } in &self.jets {
            let (extension, len) = (&place.extension, place.conductor());
            let mut power = extension.monomial(&Poly::from_slice(&[1])?, 0, len)?;
            for j in 0..count {
                counter.add(product::WORK * len * place.degree().pow(2))?;
                powers.row_mut(j)[*start..][..power.entries().len()]
                    .copy_from_slice(power.entries());
                power = extension.product(&power, &place.y, len)?;
            }
        }
        Ok(powers)
    }

    fn times_x(&self, row: &[u64], out: &mut [u64]) {
        let sample = self.functions.width();
        self.functions.branch().times_x(&row[..sample], &mut out[..sample]);
        out[sample..].fill(0);
        for Jets { place, start, by_x, .. } in &self.jets {
            let (degree, len) = (place.degree(), place.conductor());
            for (factor, shift) in by_x.iter().zip([0, place.x.width() - 1]) {
                if shift < len {
                    let (out, jet) =
                        (&mut out[start + shift..], MatrixView::rows(&row[*start..], len));
                    self.field().add_product(
                        (out, len),
                        factor.view(),
                        jet,
                        [degree, degree, len - shift],
                    );
                }
            }
        }
    }
}
