//! Maps with real coefficients, and what can be asked of them.

use super::conditioned::ConditionedMap;
use super::evaluator::{MAX_DEGREE, MapEvaluator};
use super::preimages;
use super::window::Window;
use crate::control::{Control, Stage, WorkCounter};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, triple};
use crate::vision::numeric::{Mat3, Vec2, Vec3, forms};

/// Of two opposite source points, that with a positive last coordinate is given. The others count
/// where that is zero.
const UPWARDS: [f64; 3] = [1e-18, 1e-9, 1.0];

/// A map of the real projective plane, given by three forms F₀, F₁, F₂ of one degree.
/// The source point (s : t : u) goes to the pixel (F₀/F₂, F₁/F₂).
pub struct RealMap {
    forms: [Form<f64>; 3],
    prepared: Option<ConditionedMap>,
}

impl PartialEq for RealMap {
    fn eq(&self, other: &Self) -> bool {
        self.forms == other.forms
    }
}

impl core::fmt::Debug for RealMap {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.debug_struct("RealMap").field("forms", &self.forms).finish()
    }
}

impl RealMap {
    /// The map of three forms with finite coefficients and one degree, from 2 to [`MAX_DEGREE`].
    pub fn new(forms: [Form<f64>; 3]) -> Result<Self> {
        let [a, b, c] = forms.each_ref().map(Form::degree);
        if a != b || a != c {
            return Err(error!(
                InvalidInput,
                "the forms of a map need one degree, not {a}, {b} and {c}"
            ));
        }
        if !(2..=MAX_DEGREE).contains(&a) {
            return Err(error!(
                InvalidInput,
                "a real map needs a degree from 2 to {MAX_DEGREE}, not {a}"
            ));
        }
        if !forms.iter().flat_map(Form::coefficients).all(|c| c.is_finite()) {
            return Err(error!(InvalidInput, "a coefficient of the map is not a finite number"));
        }
        Ok(Self { forms, prepared: None })
    }

    /// The map with these coefficients: those of F₀, then F₁, then F₂, each in the order of
    /// [`monomials`](crate::poly::form::monomials).
    pub fn from_coefficients(degree: usize, coefficients: &[f64]) -> Result<Self> {
        let (count, given) = (crate::poly::form::monomial_count(degree), coefficients.len());
        if given != count.saturating_mul(3) {
            return Err(error!(
                InvalidInput,
                "wrong length: a map of degree {degree} has 3 × {count} coefficients, not {given}"
            ));
        }
        Self::new(triple(|k| {
            Form::new(degree, Buffer::from_slice(&coefficients[k * count..][..count])?)
        })?)
    }

    pub(crate) fn from_evaluator(map: &MapEvaluator, target: &Mat3) -> Result<Self> {
        Self::new(forms::transform(target, map.forms())?)
    }

    /// The map followed by a change of target coordinates, in well-conditioned source coordinates.
    pub(crate) fn evaluator_in(&self, target: &Mat3) -> Fallible<MapEvaluator> {
        let largest = self
            .forms
            .iter()
            .flat_map(Form::coefficients)
            .fold(f64::MIN_POSITIVE, |m, c| m.max(c.abs()));
        let scaled = triple(|k| self.forms[k].map(|c| c / largest))?;
        MapEvaluator::new(forms::transform(target, &scaled)?)?.balanced()?.in_general_position()
    }

    /// Runs a query on the conditioned map, and reports its progress.
    fn query<T>(
        &self,
        control: &mut Control<'_>,
        run: impl FnOnce(&ConditionedMap, &WorkCounter<'_>) -> Result<T>,
    ) -> Result<T> {
        control.report(Stage::Tracing, 0, 0)?;
        let fresh;
        let conditioned = match &self.prepared {
            Some(conditioned) => conditioned,
            None => {
                fresh = ConditionedMap::new(&self.forms)?;
                &fresh
            }
        };
        run(conditioned, control.counter(Stage::Tracing))
    }

    /// Does now the work that the queries of this map have in common, and keeps it. That takes about
    /// as long as one [`Self::overview`]. Every query then gives the same answer as before, sooner.
    pub fn prepare(&mut self) -> Result<()> {
        self.prepare_with(&mut Control::default())
    }

    /// As [`Self::prepare`], with progress and cancellation. A failure leaves the map as it was.
    pub fn prepare_with(&mut self, control: &mut Control<'_>) -> Result<()> {
        control.report(Stage::Tracing, 0, 0)?;
        if self.prepared.is_none() {
            let conditioned = ConditionedMap::new(&self.forms)?;
            self.prepared = Some(conditioned.prepared(control.counter(Stage::Tracing))?);
        }
        Ok(())
    }

    /// The three forms.
    pub fn forms(&self) -> &[Form<f64>; 3] {
        &self.forms
    }

    /// The degree of the forms.
    pub fn degree(&self) -> usize {
        self.forms[0].degree()
    }

    /// A copy, which is not prepared.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { forms: triple(|k| self.forms[k].try_clone())?, prepared: None })
    }

    /// The pixel of a source point, unless it lies at infinity or is undefined.
    pub fn evaluate(&self, source: [f64; 3]) -> Option<[f64; 2]> {
        let largest = source.iter().fold(0.0, |m: f64, x| m.max(x.abs()));
        let value =
            self.forms.each_ref().map(|form| forms::evaluate(form, source.map(|x| x / largest)));
        Some(Vec3::from(value).affine()).filter(|pixel| pixel.is_finite()).map(|pixel| pixel.0)
    }

    /// The contour within a window, as polylines that stray about `tolerance` pixels from it at
    /// most. A closed one repeats its first point.
    pub fn contour(&self, window: &Window, tolerance: f64) -> Result<Buffer<Buffer<[f64; 2]>>> {
        self.contour_with(window, tolerance, &mut Control::default())
    }

    /// As [`Self::contour`], with progress and cancellation.
    pub fn contour_with(
        &self,
        window: &Window,
        tolerance: f64,
        control: &mut Control<'_>,
    ) -> Result<Buffer<Buffer<[f64; 2]>>> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            return Err(error!(
                InvalidInput,
                "the tolerance must be positive and finite, not {tolerance}"
            ));
        }
        self.query(control, |conditioned, counter| {
            conditioned.polylines(window, tolerance, counter)
        })
    }

    /// A window that shows the main part of the contour, with most of its cusps and nodes.
    pub fn overview(&self) -> Result<Window> {
        self.overview_with(&mut Control::default())
    }

    /// As [`Self::overview`], with progress and cancellation.
    pub fn overview_with(&self, control: &mut Control<'_>) -> Result<Window> {
        self.query(control, ConditionedMap::overview)
    }

    /// The real cusps of the contour, in pixels.
    pub fn cusps(&self) -> Result<Buffer<[f64; 2]>> {
        self.cusps_with(&mut Control::default())
    }

    /// As [`Self::cusps`], with progress and cancellation.
    pub fn cusps_with(&self, control: &mut Control<'_>) -> Result<Buffer<[f64; 2]>> {
        self.query(control, |conditioned, counter| Ok(conditioned.cusps(counter)?))
    }

    /// The nodes where two real branches of the contour cross, in pixels.
    pub fn nodes(&self) -> Result<Buffer<[f64; 2]>> {
        self.nodes_with(&mut Control::default())
    }

    /// As [`Self::nodes`], with progress and cancellation.
    pub fn nodes_with(&self, control: &mut Control<'_>) -> Result<Buffer<[f64; 2]>> {
        self.query(control, |conditioned, counter| Ok(conditioned.nodes(counter)?))
    }

    /// The real source points of a pixel, as unit vectors. On the contour itself, where two of
    /// them merge, rounding decides whether that one is listed.
    pub fn preimages(&self, pixel: [f64; 2]) -> Result<Buffer<[f64; 3]>> {
        self.preimages_with(pixel, &mut Control::default())
    }

    /// As [`Self::preimages`], with progress and cancellation.
    pub fn preimages_with(
        &self,
        pixel: [f64; 2],
        control: &mut Control<'_>,
    ) -> Result<Buffer<[f64; 3]>> {
        let point = Vec2::from(pixel);
        if !point.is_finite() {
            return Err(error!(
                InvalidInput,
                "the pixel ({}, {}) is not finite", pixel[0], pixel[1]
            ));
        }
        self.query(control, |conditioned, counter| {
            let found =
                preimages::real(&conditioned.evaluator, conditioned.to_target(point), counter)?;
            Ok(Buffer::collect(found.iter().map(|&point| {
                let source = conditioned.evaluator.source().apply(point).unit();
                source.facing(UPWARDS.into()).0
            }))?)
        })
    }
}
