//! Exact changes of the variables after which forms can be rounded without loss.
//!
//! Forms are well conditioned where the volume that they span in Bombieri's norm is least, among
//! all changes of determinant 1. The descent takes turns at stretching one variable by a power of
//! two and at shearing the others along one. Floating point chooses each move, and integers make
//! it, so digits that one rounding loses are still there for the next move.

use super::rounding::{rounded, scaled};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible, reserve};
use crate::poly::form::{Form, shear_steps, triple};
use crate::rational::{IBig, bits, cover};
use crate::vision::numeric::forms::{self, inner, weight};
use crate::vision::numeric::{Mat3, TINY, argmin};

/// The binary places of a shear's factor, and so the most that it gains.
const SHEAR_BITS: usize = 16;
/// A shear that makes the derivatives orthogonal goes too far by up to the degree. So many of
/// its halves are tried.
const HALVINGS: i32 = 6;
/// Keeps a shear determined where two derivatives are parallel but for rounding.
const RIDGE: f64 = 1e-9;
/// A move must lower the squared volume by this many bits.
const MIN_GAIN: f64 = 0.1;
/// The descent ends once the change of variables has entries of this many bits, far beyond the range
/// of `f64`. A degenerate curve has no least volume.
const LONGEST_CHANGE: usize = 1 << 12;
/// The longest stretch, in bits: the range of `f64`.
const LONGEST_STRETCH: i32 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moves {
    Stretches,
    All,
}

/// Forms in new variables, all up to one factor.
pub(super) struct BalancedForms {
    /// The forms, and then the three old variables as linear forms.
    forms: Buffer<Form<IBig>>,
    is_sheared: bool,
}

impl BalancedForms {
    /// For independent forms of one degree.
    pub fn new(forms: &[Form<IBig>], moves: Moves, control: &mut Control<'_>) -> Result<Self> {
        cover(forms.iter().flat_map(Form::coefficients))?;
        let mut forms = Buffer::try_collect(forms.iter().map(Form::try_clone))?;
        forms.extend(triple(|v| Form::from_fn(1, |e| IBig::from(e[v])))?)?;
        let mut balanced = Self { forms, is_sheared: false };
        // The moves take turns: a stretch of each variable, then a shear along each.
        let turns = if moves == Moves::All { 6 } else { 3 };
        let (mut idle, mut basis) = (0, balanced.orthogonal(control)?);
        for turn in (0..turns).cycle() {
            if idle == turns || largest_bits(balanced.old_variables()) > LONGEST_CHANGE {
                break;
            }
            idle += 1;
            if turn < 3 {
                let Some(exponent) = best_stretch(&basis, turn) else { continue };
                balanced.stretch(turn, exponent)?;
            } else {
                let Some(factors) = best_shear(&basis, turn - 3)? else { continue };
                balanced.shear(factors, turn - 3)?;
            }
            (idle, basis) = (0, balanced.orthogonal(control)?);
        }
        Ok(balanced)
    }

    pub fn forms(&self) -> &[Form<IBig>] {
        &self.forms[..self.forms.len() - 3]
    }

    pub fn is_sheared(&self) -> bool {
        self.is_sheared
    }

    /// A multiple of the matrix that takes the new variables to the old.
    pub fn axes(&self) -> Fallible<Mat3> {
        let old = self.old_variables();
        let rows = triple(|v| rounded(&old[v], &old[2]))?;
        Ok(Mat3::from_fn(|i, j| rows[i].coefficients()[j]))
    }

    fn old_variables(&self) -> &[Form<IBig>] {
        &self.forms[self.forms.len() - 3..]
    }

    /// Puts 2^`exponent` times a variable for it.
    fn stretch(&mut self, variable: usize, exponent: i32) -> Fallible<()> {
        let step = exponent.unsigned_abs() as usize;
        reserve::cover(largest_bits(&self.forms) + step * self.forms[0].degree())?;
        for form in &mut self.forms {
            let degree = form.degree();
            let power =
                |e: [usize; 3]| if exponent > 0 { e[variable] } else { degree - e[variable] };
            *form = Form::from_fn(degree, |e| &form[e] << (step * power(e)))?;
        }
        Ok(())
    }

    /// Adds multiples of x_j to the [`others`], in units of 2^−[`SHEAR_BITS`].
    fn shear(&mut self, factors: [i32; 2], j: usize) -> Fallible<()> {
        self.stretch(j, SHEAR_BITS as i32)?;
        for form in &mut self.forms {
            for (i, factor) in others(j).into_iter().zip(factors) {
                for (from, to) in shear_steps(form.degree(), i, j) {
                    let term = &form.coefficients()[from] * factor;
                    form.coefficients_mut()[to] += term;
                    cover([&form.coefficients()[to]])?;
                }
            }
        }
        self.is_sheared = true;
        self.stretch(j, -(SHEAR_BITS as i32))
    }

    /// An orthogonal basis of the span of the forms, by Gram and Schmidt without fractions.
    fn orthogonal(&self, control: &mut Control<'_>) -> Result<Buffer<Form<IBig>>> {
        let factorials = |e: [usize; 3]| e.into_iter().flat_map(|n| 1..=n).product::<usize>();
        let inner = |a: &Form<IBig>, b: &Form<IBig>| -> IBig {
            a.terms().map(|(e, c)| c * &b[e] * factorials(e)).sum()
        };
        let mut basis: Buffer<Form<IBig>> = Buffer::new();
        for form in self.forms() {
            control.report(Stage::Normalization, 0, 0)?;
            let mut rest = form.try_clone()?;
            for other in &basis {
                let (square, along) = (inner(other, other), inner(&rest, other));
                cover([&square, &along])?;
                rest = Form::from_fn(form.degree(), |e| &square * &rest[e] - &along * &other[e])?;
            }
            basis.push(rest)?;
        }
        Ok(basis)
    }
}

fn largest_bits(forms: &[Form<IBig>]) -> usize {
    forms.iter().flat_map(Form::coefficients).map(bits).max().unwrap_or(0)
}

/// The exponent of a stretch that gains enough. It works on logarithms, which cannot overflow.
fn best_stretch(basis: &[Form<IBig>], variable: usize) -> Option<i32> {
    let log_norm = |form: &Form<IBig>, exponent: i32| {
        let logs = form.terms().filter(|term| !term.1.is_zero()).map(|(e, c)| {
            let stretch = f64::from(exponent) * (e[variable] as f64 - form.degree() as f64 / 3.0);
            libm::log2(scaled(c, bits(c)).abs() / weight(e)) + bits(c) as f64 + stretch
        });
        let top = logs.clone().fold(f64::MIN, f64::max);
        2.0 * top + libm::log2(logs.map(|log| libm::exp2(2.0 * (log - top))).sum())
    };
    let volume = |exponent| basis.iter().map(|form| log_norm(form, exponent)).sum::<f64>();
    let start = volume(0);
    // The volume is convex in the exponent.
    [1, -1].into_iter().find_map(|mut exponent: i32| {
        let mut least = Some(volume(exponent)).filter(|&first| first < start - MIN_GAIN)?;
        while exponent.abs() < LONGEST_STRETCH && volume(2 * exponent) < least {
            exponent *= 2;
            least = volume(exponent);
        }
        Some(exponent)
    })
}

fn others(variable: usize) -> [usize; 2] {
    [(variable + 1) % 3, (variable + 2) % 3]
}

/// The factors of a shear along x_j that gains enough. It aims at the shortest derivative by x_j,
/// and takes both other variables at once: the three derivatives may nearly lie in one plane.
fn best_shear(basis: &[Form<IBig>], j: usize) -> Fallible<Option<[i32; 2]>> {
    let basis = Buffer::try_collect(basis.iter().map(|form| rounded(form, form)))?;
    let mut gram = Mat3::ZERO;
    for form in &basis {
        let (slopes, size) = (forms::gradient(form)?, inner(form, form));
        gram = gram + Mat3::from_fn(|a, b| inner(&slopes[a], &slopes[b]) / size);
    }
    let ([a, b], gram) = (others(j), gram.0.map(|row| row.0));
    let [aa, bb] = [a, b].map(|i| gram[i][i] * (1.0 + RIDGE) + TINY);
    let aim =
        [bb * gram[a][j] - gram[a][b] * gram[b][j], aa * gram[b][j] - gram[a][b] * gram[a][j]]
            .map(|x| -x / (aa * bb - gram[a][b] * gram[a][b]));
    let unit = f64::from(1 << SHEAR_BITS);
    let trials = Buffer::try_collect((0..HALVINGS).map(|halvings| {
        let factors = aim.map(|x| libm::round(libm::ldexp(x * unit, -halvings)) as i32);
        let mut growth = 0.0;
        for form in &basis {
            let mut moved = form.try_clone()?;
            let values = moved.coefficients_mut();
            for (i, factor) in others(j).into_iter().zip(factors) {
                for (from, to) in shear_steps(form.degree(), i, j) {
                    values[to] += f64::from(factor) / unit * values[from];
                }
            }
            growth += libm::log2(inner(&moved, &moved) / inner(form, form));
        }
        Fallible::Ok((growth, factors))
    }))?;
    Ok(argmin(trials.into_iter()).filter(|best| best.0 < -MIN_GAIN).map(|best| best.1))
}
