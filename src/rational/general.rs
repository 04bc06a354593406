//! Maps over the rationals that are not generic: [`crate::general`] modulo primes, and the lifting
//! that generic maps have.

use super::primes::{ASSUMED_BITS, WORKING_BITS, Witnesses, random_field};
use super::reconstruct::check_size;
use super::route::Route;
use super::{Curve, Outcome, Pencil, PlanarMap, cover, decide};
use crate::control::Control;
use crate::error::{Result, Status, error};
use crate::general::{self, Cover, Findings, Source};
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::triple;

/// What [`reconstruct`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reconstruction {
    /// One verified map with small coefficients. A generic curve for d = 2 has none, one or three.
    pub maps: heapless::Vec<PlanarMap, 3>,
    /// What kind they are, and what is proved of them.
    pub findings: Findings,
    /// The pencil, if the maps are generic and d = 2.
    pub pencil: Option<Pencil>,
    /// The primes that the answer was lifted from.
    pub primes: Buffer<u64>,
    /// The primes that were drawn and found to be bad or misleading.
    pub skipped_primes: Buffer<u64>,
}

impl From<super::Reconstruction> for Reconstruction {
    fn from(generic: super::Reconstruction) -> Self {
        let super::Reconstruction { invariants, maps, pencil, primes, skipped_primes } = generic;
        Self { maps, findings: invariants.into(), pencil, primes, skipped_primes }
    }
}

/// Finds a map over the rationals without base points whose branching curve is `curve` or a
/// multiple of it. A failure is [`Status::Undecided`], and never a proof that there is no map.
pub fn reconstruct(curve: &Curve, control: &mut Control<'_>) -> Result<Reconstruction> {
    check_size(curve)?;
    let findings = probe(curve, control)?;
    if findings.invariants.is_some() {
        return match decide(curve, control)? {
            Outcome::Solved(generic) => Ok(generic.into()),
            Outcome::Obstructed(_) => Err(only_over_an_extension()),
        };
    }
    if findings.source != Source::Plane {
        return Err(error!(
            Undecided,
            "undecided: modulo a prime the curve is that of a patch or a map with base points, \
             which are recovered over prime fields only"
        ));
    }
    let route = Route {
        solve: |_, curve, control| {
            let mut found = general::reconstruct(curve, control)?;
            Ok(found.maps.pop().filter(|_| found.findings.source == Source::Plane))
        },
        verify: |map, curve, control| Ok(verify(map, curve, control)?.is_some()),
        ..Route::generic(findings.degree)
    };
    let (map, log) = route.lift(curve, control.random().bits(), control)?;
    let map = power_of_u_last(map.map_err(|_| only_over_an_extension())?)?;
    let maps = heapless::Vec::from_array([map]);
    Ok(Reconstruction {
        maps,
        findings,
        pencil: None,
        primes: log.used,
        skipped_primes: log.skipped,
    })
}

/// If the third form is a power of s or t, swaps that variable with u.
fn power_of_u_last(map: PlanarMap) -> Result<PlanarMap> {
    let is_power = |&variable: &usize| {
        map.forms()[2].terms().all(|(powers, c)| c.is_zero() || powers[variable] == map.degree())
    };
    let Some(variable) = (0..2).find(is_power) else { return Ok(map) };
    cover(map.coefficients())?;
    PlanarMap::new(triple(|i| {
        Form::from_fn(map.degree(), |mut powers| {
            powers.swap(variable, 2);
            map.forms()[i][powers].clone()
        })
    })?)
}

fn only_over_an_extension() -> crate::Error {
    error!(
        Undecided,
        "undecided: a map exists over an extension of the rationals, but no rational one was found"
    )
}

/// What holds modulo the first prime that has an answer.
fn probe(curve: &Curve, control: &mut Control<'_>) -> Result<Findings> {
    /// Hardly one random prime in a million is bad, and a failed search is slow.
    const PRIMES: usize = 2;
    let mut attempt = || {
        let field = random_field(WORKING_BITS, control.random());
        Ok(general::reconstruct(&curve.modulo(&field)?, control)?.findings)
    };
    (1..PRIMES).fold(attempt(), |outcome: Result<_>, _| match outcome {
        Err(error) if error.status() == Status::Undecided => attempt(),
        outcome => outcome,
    })
}

/// Whether `curve` divides the [`branching_curve`] of a map, and then whether it is all of it. An
/// answer is wrong with a probability below 2^-[`ERROR_BITS`](super::ERROR_BITS).
pub fn verify(map: &PlanarMap, curve: &Curve, control: &mut Control<'_>) -> Result<Option<Cover>> {
    let input = map.coefficients().chain(curve.equation().coefficients());
    let (mut witnesses, mut is_whole) = (Witnesses::new(control.random().bits(), input), true);
    let holds = witnesses.confirm(ASSUMED_BITS, |field| {
        let check =
            map.modulo(field).and_then(|map| general::verify(&map, &curve.modulo(field)?, control));
        match check {
            Err(error) if error.status() == Status::InvalidInput => Ok(false),
            check => Ok(check?.inspect(|check| is_whole &= check.cover == Cover::Whole).is_some()),
        }
    })?;
    Ok(holds.then_some(if is_whole { Cover::Whole } else { Cover::Factor }))
}

/// The verified branching curve of a map that may have base points, as
/// [`crate::general::branching_curve`] defines it.
pub fn branching_curve(map: &PlanarMap, control: &mut Control<'_>) -> Result<Curve> {
    map.lift_curve(
        |map, control| Ok(general::branching_curve(map, control)?.0),
        |map, curve, control| Ok(verify(map, curve, control)? == Some(Cover::Whole)),
        control,
    )
}
