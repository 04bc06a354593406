//! From a curve over the rationals to its maps, or to a verdict.

use super::descent::{Descent, descend};
use super::forms::modulo;
use super::images::{Images, PrimeLog, misled};
use super::integer::largest_bits;
use super::primes::{WORKING_BITS, random_field};
use super::route::Route;
use super::scaling::Scaling;
use super::{Curve, MAX_CURVE_BITS, Pencil, PlanarMap, lift};
use crate::control::Control;
use crate::curve::Invariants;
use crate::error::{Error, Result, Status, error};
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::Form;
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
    check_size(curve)?;
    let (seed, route) = (control.random().bits(), Route::generic(invariants.map_degree));
    let (maps, pencil, log) = if route.degree == 2 {
        let scaling = Scaling::find(curve, control)?;
        let (pencil, log) = lift_pencil(curve, seed, control)?;
        (pencil_maps(&pencil, scaling.as_ref(), curve, control)?, Some(pencil), log)
    } else {
        match route.lift(curve, seed, control)? {
            (Ok(map), log) => (heapless::Vec::from_array([map]), None, log),
            (Err(primes), _) => return Ok(Outcome::Obstructed(Obstruction { primes })),
        }
    };
    let PrimeLog { used: primes, skipped: skipped_primes } = log;
    Ok(Outcome::Solved(Reconstruction { invariants, maps, pencil, primes, skipped_primes }))
}

pub(super) fn check_size(curve: &Curve) -> Result<()> {
    match curve.bits() {
        ..=MAX_CURVE_BITS => Ok(()),
        bits => Err(error!(
            LimitExceeded,
            "a coefficient of the curve has {bits} bits, above the limit of {MAX_CURVE_BITS}"
        )),
    }
}

/// The small maps of the pencil's rational roots.
fn pencil_maps(
    pencil: &Pencil,
    scaling: Option<&Scaling>,
    curve: &Curve,
    control: &mut Control<'_>,
) -> Result<heapless::Vec<PlanarMap, 3>> {
    let mut maps = heapless::Vec::new();
    for mu in pencil.roots() {
        let map = match scaling {
            None => small_model(pencil.map(mu)?, curve, control)?,
            Some(scaling) => {
                let reduced = PlanarMap::from_rows(&scaling.reduce(pencil.map(mu)?.rows()?)?, 2)?;
                let small = small_model(reduced, &scaling.curve, control)?;
                Route::generic(2).restore(&small, scaling, curve, control)?
            }
        };
        maps.push(map).map_err(|_| error!(Internal, "there are too many maps"))?;
    }
    Ok(maps)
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
            _ => {
                let route = Route { shrinks: false, ..Route::generic(degree) };
                route.lift(curve, seed, control)?.0.ok().map(Unreduced::Map)
            }
        })
    };
    solve(control).or_else(|error: Error| match error.status() {
        Status::NoMap | Status::Undecided => Ok(None),
        _ => Err(error),
    })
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
        Descent::Map(rows) => Route::generic(2).finish(rows, curve, control).map(Some),
        _ => Ok(None),
    });
    match found {
        Ok(Some(small)) => Ok(small),
        Err(error) if error.status() != Status::Undecided => Err(error),
        _ => Route::generic(2).finish(map.rows()?, curve, control),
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
