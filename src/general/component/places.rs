//! The branches of a curve at a singular point, by Duval's rational Puiseux expansions.

use super::extension::{Extension, Root, Series, coefficient, order, resized, set_coefficient};
use crate::control::{Interruptible, Random, WorkCounter};
use crate::curve::chart::Chart;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::{Poly, product};

/// A branch and its conjugates: x = x₀ + γτ^e, and y a series in τ.
pub(super) struct Place {
    pub extension: Extension,
    /// Its precision is e + 1.
    pub x: Series,
    /// Its precision is the conductor c = ord F_y − ord dx, the order to which an adjoint vanishes.
    pub y: Series,
}

impl Place {
    /// The number of conjugate branches.
    pub fn degree(&self) -> usize {
        self.extension.degree()
    }

    pub fn conductor(&self) -> usize {
        self.y.width()
    }
}

/// The places at the singular point over a root x₀ of the discriminant, which generates
/// `extension` and has the multiplicity `vanishing`. `None` is for special coordinates.
pub(super) fn places_over(
    chart: &Chart,
    extension: Extension,
    vanishing: usize,
    random: &mut Random,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<Buffer<Place>>> {
    // F_y has at most half the order of the discriminant on a branch, and y is wanted that far.
    let Some(start) = Expansion::start(chart, extension, vanishing + 1, counter)? else {
        return Ok(None);
    };
    let (mut places, mut pending) = (Buffer::new(), Buffer::collect([start])?);
    while let Some(expansion) = pending.pop() {
        if expansion.multiplicity == 1 {
            places.push(expansion.finish(counter)?)?;
        } else if let Some(next) = expansion.refine(random, counter)? {
            pending.extend(next)?;
        } else {
            return Ok(None);
        }
    }
    places.retain(|place| place.conductor() > 0);
    Ok(Some(places))
}

/// The branches (x, y + step·v), for the roots v with v(0) = 0 of a polynomial G.
struct Expansion {
    extension: Extension,
    /// The coefficients of the powers of v in G, all of one precision.
    rows: Buffer<Series>,
    /// The number of those roots.
    multiplicity: usize,
    /// These three are polynomials in τ, and `step` is a monomial of the degree of `y`.
    x: Series,
    y: Series,
    step: Series,
    /// ord F_y − ord G_v.
    loss: usize,
}

/// A side of Newton's polygon. On it, v^run is a constant times τ^rise.
struct Side {
    rise: usize,
    run: usize,
    /// The least value of run·i + rise·j over the terms τ^i v^j of G.
    level: usize,
}

impl Expansion {
    fn start(
        chart: &Chart,
        extension: Extension,
        precision: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let (field, one) = (&chart.field, Poly::from_slice(&[1])?);
        let mut x = extension.monomial(&one, 1, 2)?;
        set_coefficient(&mut x, 0, &extension.generator()?);
        let mut power = extension.monomial(&one, 0, precision)?;
        let mut powers = Matrix::empty(power.entries().len());
        for _ in 0..=chart.degree() {
            counter.add(product::WORK * extension.degree() * powers.width())?;
            powers.push_row(power.entries())?;
            power = extension.product(&power, &x, precision)?;
        }
        let rows = chart.equation.mul_with(field, &powers, counter)?;
        let rows = rows.rows().map(|row| Matrix::from_rows(precision, row.chunks(precision)));
        let mut rows = Buffer::try_collect(rows)?;

        let fibre = Buffer::try_collect(rows.iter().map(|row| coefficient(row, 0)))?;
        let slope = fibre.iter().zip(0..).skip(1).map(|(c, j)| Ok(c.try_clone()?.scaled(field, j)));
        let slope = Buffer::try_collect::<crate::memory::OutOfMemory>(slope)?;
        let repeated = extension.gcd(fibre, slope, counter)?;
        let [.., next, lead] = &repeated[..] else { return Ok(None) };
        // If the line has just one multiple point, it is the mean of these roots.
        let (multiplicity, count) = (repeated.len(), repeated.len() as u64 - 1);
        let mean = extension.mul(next, &extension.inverse(lead)?)?;
        let mean = mean.scaled(field, field.neg(field.inv(count)));
        extension.taylor_shift(&mut rows, &mean, counter)?;
        if rows[..multiplicity].iter().any(|row| order(row) == Some(0)) {
            return Ok(None);
        }
        let (y, step) = (extension.monomial(&mean, 0, 1)?, extension.monomial(&one, 0, 1)?);
        Ok(Some(Self { extension, rows, multiplicity, x, y, step, loss: 0 }))
    }

    /// The expansions one term further, for each root on each side of Newton's polygon.
    fn refine(
        self,
        random: &mut Random,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Buffer<Self>>> {
        let orders = Buffer::collect(self.rows[..=self.multiplicity].iter().map(order))?;
        let (mut next, mut right, mut low) = (Buffer::new(), self.multiplicity, 0);
        while right > 0 {
            let corners = (0..right).filter_map(|j| Some((j, orders[j]? - low)));
            let slower = |a: &(usize, usize), b: &(usize, usize)| {
                (a.1 * (right - b.0)).cmp(&(b.1 * (right - a.0)))
            };
            let Some((left, height)) = corners.min_by(slower) else {
                if right > 1 {
                    return Ok(None);
                }
                // One root is zero as far as it is known, which is far enough.
                next.push(Self {
                    rows: Buffer::new(),
                    multiplicity: 1,
                    loss: self.loss + low,
                    ..self
                })?;
                break;
            };
            let divides = |k: &usize| height % k == 0 && (right - left) % k == 0;
            let steps = (1..=right - left).rfind(divides).unwrap_or(1);
            let (rise, run) = (height / steps, (right - left) / steps);
            let side = Side { rise, run, level: run * low + rise * right };
            let term = |k| coefficient(&self.rows[left + run * k], low + height - rise * k);
            let on_side = Buffer::try_collect((0..=steps).map(term))?;
            let Some(roots) = self.extension.roots(&on_side, random, counter)? else {
                return Ok(None);
            };
            for root in roots {
                next.push(self.substitute(&side, root, counter)?)?;
            }
            (right, low) = (left, low + height);
        }
        Ok(Some(next))
    }

    /// With ξ the root, puts ξ^a τ^run for τ and τ^rise (ξ^b + v) for v, where b·run − a·rise = 1.
    fn substitute(
        &self,
        side: &Side,
        root: Root,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (&Side { rise, run, level }, extension) = (side, root.extension);
        let a = (0..run).find(|a| (1 + a * rise) % run == 0).unwrap_or(0);
        let (scale, lead) =
            (extension.pow(&root.value, a)?, extension.pow(&root.value, (1 + a * rise) / run)?);
        let (one, known) = (Poly::from_slice(&[1])?, self.rows[0].width());
        let scales = extension.geometric(&one, &scale, if a == 0 { 0 } else { known })?;
        // The series in the new τ, times τ^(raised − lowered).
        let moved = |series: &Series, [raised, lowered]: [usize; 2], precision| -> Fallible<_> {
            let series = root.embedding.mul(&extension.field, series)?;
            let mut out = Matrix::zero(extension.degree(), precision)?;
            for i in 0..series.width() {
                let place = (run * i + raised).checked_sub(lowered).filter(|&k| k < precision);
                let Some(place) = place else { continue };
                if a == 0 {
                    (0..out.height()).for_each(|k| out[(k, place)] = series[(k, i)]);
                } else if series.rows().any(|row| row[i] != 0) {
                    let scale = match i < known {
                        true => coefficient(&scales, i)?,
                        false => extension.pow(&scale, i)?,
                    };
                    let term = extension.mul(&coefficient(&series, i)?, &scale)?;
                    set_coefficient(&mut out, place, &term);
                }
            }
            Ok(out)
        };
        let (precision, mut rows) = ((run * known).saturating_sub(level).max(1), Buffer::new());
        let visible = self.rows.iter().enumerate().filter(|(j, _)| rise * j < level + precision);
        for (j, row) in visible {
            counter.add(4 * product::WORK * extension.degree() * known)?;
            rows.push(moved(row, [rise * j, level], precision)?)?;
        }
        extension.taylor_shift(&mut rows, &lead, counter)?;

        let x = moved(&self.x, [0, 0], run * (self.x.width() - 1) + 1)?;
        let top = run * (self.y.width() - 1) + rise;
        let (mut y, step) =
            (moved(&self.y, [0, 0], top + 1)?, moved(&self.step, [rise, 0], top + 1)?);
        set_coefficient(&mut y, top, &extension.mul(&coefficient(&step, top)?, &lead)?);
        let (multiplicity, loss) = (root.multiplicity, run * self.loss + level - rise);
        Ok(Self { extension, rows, multiplicity, x, y, step, loss })
    }

    /// The place of a simple root.
    fn finish(self, counter: &WorkCounter<'_>) -> Interruptible<Place> {
        let conductor = (self.loss + 2).saturating_sub(self.x.width());
        let (mut y, wanted) =
            (resized(&self.y, conductor)?, conductor.saturating_sub(self.y.width()));
        if wanted > 0 && self.rows.len() > 1 {
            let tail =
                self.extension.product(&self.step, &self.root(wanted + 1, counter)?, conductor)?;
            self.extension.add_multiple(&mut y, 1, &tail);
        }
        Ok(Place { extension: self.extension, x: self.x, y })
    }

    /// The simple root v, by Newton's iteration on v and on 1 / G_v together.
    fn root(&self, precision: usize, counter: &WorkCounter<'_>) -> Interruptible<Series> {
        let (extension, minus) = (&self.extension, self.extension.field.neg(1));
        let start = extension.inverse(&coefficient(&self.rows[1], 0)?)?;
        let mut inverse = extension.monomial(&start, 0, 1)?;
        let mut root = Matrix::zero(extension.degree(), 1)?;
        while root.width() < precision {
            let (known, len) = (root.width(), precision.min(2 * root.width()));
            let zero = || Matrix::zero(extension.degree(), 1);
            let (mut value, mut slope) = (zero()?, zero()?);
            for row in self.rows.iter().take(len).rev() {
                counter.add(2 * product::WORK * len * extension.degree().pow(2))?;
                slope = extension.product(&slope, &root, known)?;
                extension.add_multiple(&mut slope, 1, &value);
                value = extension.product(&value, &root, len)?;
                extension.add_multiple(&mut value, 1, row);
            }
            let mut correction = extension.monomial(&Poly::from_slice(&[2])?, 0, known)?;
            extension.add_multiple(
                &mut correction,
                minus,
                &extension.product(&slope, &inverse, known)?,
            );
            inverse = extension.product(&inverse, &correction, known)?;
            root = resized(&root, len)?;
            extension.add_multiple(&mut root, minus, &extension.product(&value, &inverse, len)?);
        }
        Ok(root)
    }
}
