//! Fitting with an unknown source point for each sample. Unlike the distance to the contour,
//! these costs are smooth and defined for every map, so they can start from far away.

use super::effort::Effort;
use crate::contour::model::{Jet, Model};
use crate::control::Stage;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::numeric::forms::{self, monomial_values, product_index, variable};
use crate::numeric::{Cholesky, Dense, Mat3, TINY, Vec3, axpy, sqrt, square};
use crate::poly::form::{monomial_count, monomials};

/// Weights of the condition that the map folds, and of the condition that it does not vanish.
const RELAXED_FOLD: f64 = 0.3;
const RELAXED_DEPTH: f64 = 0.2;
pub(super) const FOLD: f64 = 0.15;
/// The weight of the squared coefficients in the relaxed cost.
const RIDGE: f64 = 1e-3;

/// A sample as an orthonormal frame, and the source point that should map to it.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    /// Rows: the tangent line l, the line m across it, and the point q where they meet.
    pub frame: Mat3,
    pub source: Vec3,
    /// The sum of the squared residuals.
    pub error: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost {
    /// l·F, m·F, lᵀJ and q·F − 1: linear in the map, so that the map needs no start.
    Relaxed,
    /// l·F/|F|, m·F/|F| and lᵀJ/√(|mᵀJ|² + (q·F)²), which do not reward a small map.
    Normalized,
    /// The same under a Cauchy loss of this scale.
    Robust(f64),
}

impl Cost {
    fn loss(self, error: f64) -> f64 {
        match self {
            Self::Robust(scale) => square(scale) * libm::log1p(error / square(scale)),
            _ => error,
        }
    }

    fn weight(self, error: f64) -> f64 {
        match self {
            Self::Robust(scale) => 1.0 / (1.0 + error / square(scale)),
            _ => 1.0,
        }
    }
}

/// Three residuals for the position of the image, and three for the fold.
#[derive(Clone, Copy)]
struct Residuals([Vec3; 2]);

impl Residuals {
    #[inline]
    fn dot(&self, other: &Self) -> f64 {
        self.0[0].dot(other.0[0]) + self.0[1].dot(other.0[1])
    }

    #[inline]
    fn plus(&self, factor: f64, other: &Self) -> Self {
        Self([self.0[0] + other.0[0] * factor, self.0[1] + other.0[1] * factor])
    }
}

/// The residuals of one anchor, with what their derivatives need.
#[derive(Clone, Copy)]
struct Local {
    residuals: Residuals,
    /// The derivative of the position residuals by F.
    position: Mat3,
    /// The fold residuals are this times lᵀJ.
    gain: f64,
    /// The derivatives of the logarithm of `gain` by mᵀJ and by F.
    gain_by_across: Vec3,
    gain_by_value: Vec3,
}

impl Local {
    #[inline(always)]
    fn new(frame: &Mat3, jet: &Jet, cost: Cost) -> Self {
        let ([l, m, q], value) = (frame.0, frame.apply(jet.value));
        let along = jet.jacobian.combine(l);
        if cost == Cost::Relaxed {
            let position = [value[0], value[1], RELAXED_DEPTH * (value[2] - 1.0)].into();
            return Self {
                residuals: Residuals([position, along * RELAXED_FOLD]),
                position: Mat3([l, m, q * RELAXED_DEPTH]),
                gain: RELAXED_FOLD,
                gain_by_across: Vec3::ZERO,
                gain_by_value: Vec3::ZERO,
            };
        }
        let across = jet.jacobian.combine(m);
        let inverse = 1.0 / (value.norm_squared() + TINY);
        let stretch = 1.0 / (across.norm_squared() + square(value[2]) + TINY);
        let (shrink, gain) = (sqrt(inverse), FOLD * sqrt(stretch));
        let row = |k: usize| (frame.0[k] - jet.value * (value[k] * inverse)) * shrink;
        Self {
            residuals: Residuals([
                [value[0] * shrink, value[1] * shrink, 0.0].into(),
                along * gain,
            ]),
            position: Mat3([row(0), row(1), Vec3::ZERO]),
            gain,
            gain_by_across: across * -stretch,
            gain_by_value: q * (-stretch * value[2]),
        }
    }

    /// The change of the residuals for changes of F, lᵀJ and mᵀJ.
    #[inline]
    fn change(&self, value: Vec3, along: Vec3, across: Vec3) -> Residuals {
        let growth = self.gain_by_across.dot(across) + self.gain_by_value.dot(value);
        Residuals([self.position.apply(value), along * self.gain + self.residuals.0[1] * growth])
    }

    /// The gradient by J of a combination of the residuals, where F = J·`euler`.
    #[inline(always)]
    fn pull_back(&self, weights: &Residuals, frame: &Mat3, euler: Vec3) -> [f64; 9] {
        let [position, fold] = weights.0;
        let growth = self.residuals.0[1].dot(fold);
        let by_value = self.position.combine(position) + self.gain_by_value * growth;
        let gradient = Mat3::outer(by_value, euler)
            + Mat3::outer(frame.0[0], fold * self.gain)
            + Mat3::outer(frame.0[1], self.gain_by_across * growth);
        core::array::from_fn(|i| gradient.0[i / 3][i % 3])
    }
}

/// An anchor linearised in its source point too.
#[derive(Clone, Copy)]
struct Linearised {
    local: Local,
    tangents: [Vec3; 2],
    /// The derivatives of the residuals along the tangents.
    slopes: [Residuals; 2],
}

impl Linearised {
    #[inline]
    fn new(model: &Model, anchor: &Anchor, cost: Cost) -> Self {
        let jet = model.jet(anchor.source);
        let (local, tangents) = (Local::new(&anchor.frame, &jet, cost), anchor.source.tangents());
        let (along, across) =
            (jet.hessian_along(anchor.frame.0[0]), jet.hessian_along(anchor.frame.0[1]));
        let slope = |e: Vec3| local.change(jet.jacobian.apply(e), along.apply(e), across.apply(e));
        Self { local, tangents, slopes: [slope(tangents[0]), slope(tangents[1])] }
    }

    fn error(&self) -> f64 {
        self.local.residuals.dot(&self.local.residuals)
    }

    /// A basis of the slopes that is orthonormal up to damping.
    #[inline]
    fn orthonormal(&self, damping: f64) -> [Residuals; 2] {
        let [a, b] = &self.slopes;
        let first = a.dot(a) + damping;
        let shear = -a.dot(b) / first;
        let second = (b.dot(b) + damping + shear * a.dot(b)).max(damping);
        let scaled = |slope: &Residuals, size: f64| {
            let factor = 1.0 / sqrt(size);
            Residuals([slope.0[0] * factor, slope.0[1] * factor])
        };
        [scaled(a, first), scaled(&b.plus(shear, a), second)]
    }

    /// The source after a Gauss–Newton step against the given residuals.
    #[inline(always)]
    fn step(&self, source: Vec3, residuals: &Residuals, damping: f64) -> Vec3 {
        let ([e, f], [a, b]) = (self.tangents, &self.slopes);
        let (aa, ab, bb) = (a.dot(a) + damping, a.dot(b), b.dot(b) + damping);
        let (x, y) = (a.dot(residuals), b.dot(residuals));
        (source * (aa * bb - ab * ab) - e * (bb * x - ab * y) - f * (aa * y - ab * x)).unit()
    }
}

impl Anchor {
    pub fn error_under(&self, model: &Model, cost: Cost) -> f64 {
        let residuals = Local::new(&self.frame, &model.jet(self.source), cost).residuals;
        residuals.dot(&residuals)
    }

    /// Moves the source alone, by up to `steps` steps.
    pub fn polish(&mut self, model: &Model, cost: Cost, steps: usize) {
        let mut damping = 1e-3;
        for _ in 0..steps {
            let linear = Linearised::new(model, self, cost);
            self.error = linear.error();
            let source = linear.step(self.source, &linear.local.residuals, damping + self.error);
            let error = Self { source, ..*self }.error_under(model, cost);
            if error < self.error {
                (self.source, self.error) = (source, error);
            } else {
                damping = 10.0 * damping + 0.1;
            }
        }
    }
}

/// The normal equations for the map, with the source points eliminated.
///
/// Every residual depends on the map through J(p) alone. So it suffices to sum a 9×9 matrix times
/// each monomial of degree 2d − 2, which is far less work than a matrix as large as the map.
struct Reduced {
    moments: Buffer<[f64; 46]>,
    gradients: Buffer<[f64; 9]>,
    values: Buffer<f64>,
    degree: usize,
}

impl Reduced {
    fn new(degree: usize) -> Fallible<Self> {
        let count = monomial_count(2 * degree - 2);
        Ok(Self {
            moments: Buffer::filled(count, [0.0; 46])?,
            gradients: Buffer::filled(monomial_count(degree - 1), [0.0; 9])?,
            values: Buffer::filled(count, 0.0)?,
            degree,
        })
    }

    fn add(&mut self, anchor: &Anchor, linear: &Linearised, cost: Cost, damping: f64) {
        let (local, euler) = (&linear.local, anchor.source * (1.0 / self.degree as f64));
        let pull = |weights: &Residuals| local.pull_back(weights, &anchor.frame, euler);
        let [a, b] = linear.orthonormal(damping);
        let (r, [x, y, z], zero) = (&local.residuals, Mat3::IDENTITY.0, Vec3::ZERO);
        let gradient = pull(&r.plus(-a.dot(r), &a).plus(-b.dot(r), &b));
        let rows = [[x, zero], [y, zero], [z, zero], [zero, x], [zero, y], [zero, z], a.0, b.0];
        let mut columns = [[0.0; 8]; 9];
        for (k, weights) in rows.into_iter().enumerate() {
            columns
                .iter_mut()
                .zip(pull(&Residuals(weights)))
                .for_each(|(column, entry)| column[k] = entry);
        }
        let mut block = [0.0; 46];
        for (i, u) in columns.iter().enumerate() {
            for (entry, v) in block[i * (i + 1) / 2..].iter_mut().zip(&columns[..=i]) {
                let lane = |k: usize| {
                    u[k] * v[k] + u[k + 2] * v[k + 2] + u[k + 4] * v[k + 4] - u[k + 6] * v[k + 6]
                };
                *entry = lane(0) + lane(1);
            }
        }
        let weight = cost.weight(linear.error());
        monomial_values(2 * self.degree - 2, anchor.source.0, &mut self.values);
        self.moments
            .iter_mut()
            .zip(&self.values)
            .for_each(|(sum, value)| axpy(sum, weight * value, &block));
        monomial_values(self.degree - 1, anchor.source.0, &mut self.values);
        self.gradients
            .iter_mut()
            .zip(&self.values)
            .for_each(|(sum, value)| axpy(sum, weight * value, &gradient));
    }

    /// The matrix and right-hand side in weighted coordinates.
    fn assemble(&self) -> Fallible<(Dense, Buffer<f64>)> {
        let weights = forms::weights(self.degree)?;
        let (count, size) = (weights.len(), 3 * weights.len());
        // Each way that a coefficient reaches a partial derivative.
        let routes =
            Buffer::collect(monomials(self.degree - 1).enumerate().flat_map(|(lower, e)| {
                [0, 1, 2].map(|a| {
                    let place = product_index(e, variable(a));
                    (lower, e, a, place, weights[place] * (e[a] + 1) as f64)
                })
            }))?;
        let (mut matrix, mut right) = (Dense::zero(size, size)?, Buffer::filled(size, 0.0)?);
        for &(lower, e, a, i, u) in &routes {
            (0..3).for_each(|k| right[k * count + i] -= u * self.gradients[lower][3 * k + a]);
            for &(_, f, b, j, v) in &routes {
                let moment = &self.moments[product_index(e, f)];
                for (k, l) in [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)] {
                    let (high, low) = ((3 * k + a).max(3 * l + b), (3 * k + a).min(3 * l + b));
                    matrix[k * count + i][l * count + j] +=
                        u * v * moment[high * (high + 1) / 2 + low];
                }
            }
        }
        Ok((matrix, right))
    }
}

/// Levenberg–Marquardt on the map and the sources. Returns the mean cost.
pub(super) fn minimise(
    model: &mut Model,
    anchors: &mut [Anchor],
    cost: Cost,
    iterations: usize,
    effort: &mut Effort<'_, '_>,
) -> Result<f64> {
    let (relaxed, count) = (cost == Cost::Relaxed, anchors.len().max(1) as f64);
    let ridge = if relaxed { RIDGE } else { 0.0 };
    let total = |model: &Model, anchors: &[Anchor]| {
        ridge * square(model.norm())
            + anchors.iter().map(|anchor| cost.loss(anchor.error)).sum::<f64>()
    };
    let linearise = |model: &Model, anchors: &[Anchor]| {
        Buffer::collect(anchors.iter().map(|anchor| Linearised::new(model, anchor, cost)))
    };
    let mut linear = linearise(model, anchors)?;
    anchors.iter_mut().zip(&linear).for_each(|(anchor, linear)| anchor.error = linear.error());
    let (mut current, mut damping) = (total(model, anchors), 1e-3);
    let mut moved = Buffer::from_slice(anchors)?;
    for iteration in 1..=iterations {
        effort.spend(Stage::Search, anchors.len() * model.size() / 30)?;
        let mut reduced = Reduced::new(model.degree())?;
        anchors
            .iter()
            .zip(&linear)
            .for_each(|(anchor, linear)| reduced.add(anchor, linear, cost, damping));
        let (matrix, mut step) = reduced.assemble()?;
        step.iter_mut().zip(model.coordinates()).for_each(|(entry, c)| *entry -= ridge * c);
        let Some(factor) = Cholesky::new(&matrix, if relaxed { ridge } else { damping * count })?
        else {
            damping *= 10.0;
            continue;
        };
        factor.solve(&mut step);
        let (trial, change) =
            (model.stepped(&step, !relaxed)?, Model::from_coordinates(model.degree(), &step)?);
        for ((moved, anchor), linear) in moved.iter_mut().zip(&*anchors).zip(&linear) {
            let (Jet { value, jacobian, .. }, [l, m, _]) =
                (change.jet(anchor.source), anchor.frame.0);
            let shift = linear.local.change(value, jacobian.combine(l), jacobian.combine(m));
            moved.source =
                linear.step(anchor.source, &linear.local.residuals.plus(1.0, &shift), damping);
            moved.polish(&trial, cost, 1);
        }
        let gain = current - total(&trial, &moved);
        if gain > 0.0 {
            (*model, current, damping) = (trial, current - gain, (0.2 * damping).max(1e-9));
            anchors.copy_from_slice(&moved);
            if gain < 0.01 * (current + gain) || iteration == iterations {
                break;
            }
            linear = linearise(model, anchors)?;
        } else if damping > 1e3 {
            break;
        } else {
            damping *= 8.0;
        }
    }
    Ok(current / count)
}
