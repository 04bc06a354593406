//! From a curve over the rationals to its maps, or to a verdict.

use super::descent::{Descent, descend};
use super::forms::modulo;
use super::images::{Images, PrimeLog, misled};
use super::integer::{largest_bits, residue};
use super::lattice::IntegerMatrix;
use super::primes::{ASSUMED_BITS, WORKING_BITS, random_field};
use super::scaling::Scaling;
use super::shrink::{shrink, shrink_in_place};
use super::{Curve, IBig, MAX_CURVE_BITS, Pencil, PlanarMap, lift};
use crate::control::Control;
use crate::curve::Invariants;
use crate::error::{Error, Result, Status, error};
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::triple;
use core::fmt;

/// The generic maps over the rationals that branch along a curve, up to right equivalence.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reconstruction {
    /// The degrees, nodes and cusps, which the curve was shown to have.
    pub invariants: Invariants,
    /// The verified maps, with small coefficients: one for d >= 3, and for d = 2 one for each
    /// of the pencil's rational roots, of which there are none, one or three.
    pub maps: heapless::Vec<PlanarMap, 3>,
    /// For d = 2, the pencil that holds all three maps, rational or not.
    pub pencil: Option<Pencil>,
    /// The primes that the answer was lifted from, in the order in which they were drawn.
    pub primes: Buffer<u64>,
    /// The primes that were drawn and found to be bad or misleading.
    pub skipped_primes: Buffer<u64>,
}

/// The proof that a map exists over an extension of the rationals, but none over the rationals.
#[derive(Debug)]
#[non_exhaustive]
pub struct Obstruction {
    /// Primes q, in ascending order, such that there is no map even over the q-adic numbers.
    /// One is proof enough; primes beyond about 40 bits can be missing.
    pub primes: Buffer<u64>,
}

/// What holds for a curve that has a map over some field.
#[derive(Debug)]
#[allow(clippy::large_enum_variant)] // A box could abort.
pub enum Outcome {
    /// The answer over the rationals.
    Solved(Reconstruction),
    /// There is no map over the rationals. This takes a degree d that is a multiple of 3.
    Obstructed(Obstruction),
}

/// Finds the generic maps over the rationals that branch along `curve`.
///
/// The verdicts are [`Status::NoMap`] if there is none over any field, [`Status::NoRationalMap`]
/// if there is one over an extension only, and [`Status::Undecided`]. For d = 2 the pencil is an
/// answer even if none of its maps is rational.
pub fn reconstruct(curve: &Curve, control: &mut Control<'_>) -> Result<Reconstruction> {
    match decide(curve, control)? {
        Outcome::Solved(answer) => Ok(answer),
        Outcome::Obstructed(obstruction) => Err(obstruction.to_error()),
    }
}

/// As [`reconstruct`], but gives the primes behind [`Status::NoRationalMap`] as a value.
pub fn decide(curve: &Curve, control: &mut Control<'_>) -> Result<Outcome> {
    let invariants = Invariants::of_curve_degree(curve.degree())?;
    let bits = curve.bits();
    if bits > MAX_CURVE_BITS {
        return Err(error!(
            LimitExceeded,
            "a coefficient of the curve has {bits} bits, above the limit of {MAX_CURVE_BITS}"
        ));
    }
    let seed = control.random().bits();
    let mut maps = heapless::Vec::new();
    let (degree, scaling) = (invariants.map_degree, Scaling::find(curve, control)?);
    let smaller = scaling.as_ref().map_or(curve, |scaling| &scaling.curve);
    let mut admit = |mut map: PlanarMap, control: &mut Control<'_>| {
        if let Some(scaling) = &scaling {
            let rows = shrink_in_place(scaling.restore(map.rows()?)?, degree, control)?;
            map = verified(rows, degree, curve, control)?;
        }
        maps.push(map).map_err(|_| error!(Internal, "there are too many maps"))
    };
    let (pencil, log) = if degree == 2 {
        let (pencil, log) = lift_pencil(curve, seed, control)?;
        for mu in pencil.roots() {
            let mut map = pencil.map(mu)?;
            if let Some(scaling) = &scaling {
                map = PlanarMap::from_rows(&scaling.reduce(map.rows()?)?, degree)?;
            }
            admit(small_model(map, smaller, control)?, control)?;
        }
        (Some(pencil), log)
    } else {
        let factors = scaling.as_ref().map_or(&[][..], |scaling| &scaling.factors);
        match lift_map(smaller, factors, degree, finish, seed, control)? {
            (Ok(map), log) => admit(map, control).map(|()| (None, log))?,
            (Err(obstruction), _) => return Ok(Outcome::Obstructed(obstruction)),
        }
    };
    let PrimeLog { used: primes, skipped: skipped_primes } = log;
    Ok(Outcome::Solved(Reconstruction { invariants, maps, pencil, primes, skipped_primes }))
}

/// An answer for a caller that chooses its own source coordinates.
#[allow(clippy::large_enum_variant)] // A box could abort.
pub(crate) enum Unreduced {
    Pencil(Pencil),
    Map(PlanarMap),
}

/// The pencil or the verified map, with no effort to make it small. `None` proves nothing, and
/// comes quickly for a curve that has no map.
pub(crate) fn solve_unreduced(
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<Option<Unreduced>> {
    let degree = Invariants::of_curve_degree(curve.degree())?.map_degree;
    let solve = |control: &mut Control<'_>| {
        crate::reconstruct(&curve.modulo(&random_field(WORKING_BITS, control.random()))?, control)?;
        let seed = control.random().bits();
        Ok(match degree {
            _ if curve.bits() > MAX_CURVE_BITS => None,
            2 => Some(Unreduced::Pencil(lift_pencil(curve, seed, control)?.0)),
            _ => any_map(curve, degree, seed, control)?.map(Unreduced::Map),
        })
    };
    solve(control).or_else(|error: Error| match error.status() {
        Status::NoMap | Status::Undecided => Ok(None),
        _ => Err(error),
    })
}

fn any_map(
    curve: &Curve,
    degree: usize,
    seed: u64,
    control: &mut Control<'_>,
) -> Result<Option<PlanarMap>> {
    let Some(scaling) = Scaling::find(curve, control)? else {
        return Ok(lift_map(curve, &[], degree, verified, seed, control)?.0.ok());
    };
    let map = lift_map(&scaling.curve, &[], degree, verified, seed, control)?.0.ok();
    map.map(|map| verified(scaling.restore(map.rows()?)?, degree, curve, control)).transpose()
}

/// Turns the lifted coefficients of a map of some degree into the answer.
type Finish = fn(IntegerMatrix, usize, &Curve, &mut Control<'_>) -> Result<PlanarMap>;

/// For d >= 3 the map is unique, so its images modulo different primes belong together.
/// Primes in the `factors` of a [`Scaling`] are bad for the caller's curve, and are logged as skipped.
fn lift_map(
    curve: &Curve,
    factors: &[IBig],
    degree: usize,
    finish: Finish,
    seed: u64,
    control: &mut Control<'_>,
) -> Result<(core::result::Result<PlanarMap, Obstruction>, PrimeLog)> {
    let solve = |field: &Field, control: &mut Control<'_>| -> Result<[Form; 3]> {
        let answer = crate::reconstruct(&curve.modulo(field)?, control)?;
        let map = answer.maps.first().ok_or_else(|| error!(Internal, "an answer has no map"))?;
        Ok(triple(|i| map.forms()[i].try_clone())?)
    };
    let mut solver = |field: &Field, control: &mut Control<'_>| {
        let is_bad = factors.iter().any(|factor| residue(factor, field) == 0);
        if is_bad { Err(misled()) } else { solve(field, control) }
    };
    let mut maps = Images::new(&mut solver, curve.witnesses(control), seed, curve.bits());
    let answer = maps.retry(|maps| match descend(maps, control)? {
        Descent::Map(rows) => finish(rows, degree, curve, control).map(Ok),
        Descent::Obstructed { basis, constants, primes } => {
            let confirmed = curve.witnesses(control).confirm(ASSUMED_BITS, |field| {
                let map = match solve(field, control) {
                    Err(error) if error.status() == Status::NoMap => return Ok(false),
                    other => other?,
                };
                let found = basis.structure_constants(field, &map)?;
                let expected = Buffer::collect(constants.iter().map(|c| residue(c, field)))?;
                Ok(found.is_some_and(|found| are_proportional(field, &found, &expected)))
            })?;
            if confirmed { Ok(Err(Obstruction { primes })) } else { Err(misled()) }
        }
        Descent::Stuck => Err(error!(
            Undecided,
            "undecided: a map exists over an extension of the rationals, but the search for a \
             rational one ended at a discriminant that was too hard to factor"
        )),
    })?;
    Ok((answer, maps.into_log()?))
}

pub(super) fn are_proportional(field: &Field, a: &[u64], b: &[u64]) -> bool {
    let Some(at) = a.iter().zip(b).position(|(&a, &b)| a != 0 && b != 0) else { return false };
    a.iter().zip(b).all(|(&x, &y)| field.mul(x, b[at]) == field.mul(y, a[at]))
}

/// Shrinks a lifted map, and checks it against the curve.
fn finish(
    rows: IntegerMatrix,
    degree: usize,
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<PlanarMap> {
    verified(shrink(rows, degree, control)?, degree, curve, control)
}

fn verified(
    rows: IntegerMatrix,
    degree: usize,
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<PlanarMap> {
    let map = PlanarMap::from_rows(&rows, degree)?;
    if map.verify(curve, control)? { Ok(map) } else { Err(misled()) }
}

/// The dual cubic is unique, and lives in the coordinates of the curve.
fn lift_pencil(curve: &Curve, seed: u64, control: &mut Control<'_>) -> Result<(Pencil, PrimeLog)> {
    let mut solve = |field: &Field, control: &mut Control<'_>| -> Result<Form> {
        let pencil = crate::reconstruct(&curve.modulo(field)?, control)?.pencil;
        Ok(pencil.ok_or_else(|| error!(Internal, "a sextic has no pencil"))?.cubic().try_clone()?)
    };
    let mut cubics = Images::new(&mut solve, curve.witnesses(control), seed, curve.bits());
    let cubic =
        cubics.retry(|cubics| {
            let cubic = lift::vector(cubics, control, |_, cubic| {
                Ok(Some(Buffer::from_slice(cubic.coefficients())?))
            })?;
            let cubic = Form::new(3, cubic)?;
            // The dual of the cubic has degree 4 in its coefficients.
            let bits = 4 * (largest_bits(cubic.coefficients()) + 8) + curve.bits();
            let confirmed = curve.witnesses(control).confirm(bits as u64, |field| {
                match crate::curve::Pencil::find(&curve.modulo(field)?) {
                    Ok(found) => Ok(found.cubic().ratio(field, &modulo(&cubic, field)?).is_some()),
                    Err(error) if error.status() == Status::NoMap => Ok(false),
                    Err(error) => Err(error),
                }
            })?;
            if confirmed { Ok(cubic) } else { Err(misled()) }
        })?;
    Ok((Pencil::of(cubic, control)?, cubics.into_log()?))
}

/// A gradient map of the pencil is rational, but far from small. Forgetting its source
/// coordinates and finding new ones shrinks it without factoring its coefficients.
fn small_model(map: PlanarMap, curve: &Curve, control: &mut Control<'_>) -> Result<PlanarMap> {
    let mut solve = |field: &Field, _: &mut Control<'_>| Ok(map.residues(field)?);
    let seed = control.random().bits();
    let mut maps = Images::new(&mut solve, curve.witnesses(control), seed, curve.bits());
    let found = maps.retry(|maps| match descend(maps, control)? {
        Descent::Map(rows) => finish(rows, 2, curve, control).map(Some),
        _ => Ok(None),
    });
    match found {
        Ok(Some(small)) => Ok(small),
        Err(error) if error.status() != Status::Undecided => Err(error),
        _ => finish(map.rows()?, 2, curve, control),
    }
}

impl Obstruction {
    /// The verdict as an error with [`Status::NoRationalMap`], which names the primes.
    pub fn to_error(&self) -> Error {
        error!(
            NoRationalMap,
            "a map exists over an extension of the rationals, but none over the rationals: \
             the obstruction is at {}",
            PrimeList(&self.primes)
        )
    }
}

/// As many primes as a message is sure to hold.
struct PrimeList<'a>(&'a [u64]);

impl fmt::Display for PrimeList<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut room = 110usize;
        out.write_str(if self.0.len() == 1 { "the prime " } else { "the primes " })?;
        for (at, prime) in self.0.iter().enumerate() {
            let (left, width) =
                (self.0.len() - at, prime.checked_ilog10().unwrap_or(0) as usize + 3);
            if width > room {
                return write!(out, " and {left} more");
            }
            room -= width;
            let separator = if at == 0 {
                ""
            } else if left == 1 {
                " and "
            } else {
                ", "
            };
            write!(out, "{separator}{prime}")?;
        }
        Ok(())
    }
}
