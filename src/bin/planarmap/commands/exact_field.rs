//! A prime field or the rationals behind one interface, since the library has types of its own for
//! each. `reconstruct` and `branch` take the same steps over both.

use crate::failure::Failure;
use crate::output::{Answer, PrintedPencil};
use planarmap::general::{self, Findings};
use planarmap::map::Verification;
use planarmap::rational::{self, IBig, Outcome};
use planarmap::text::print::Coefficient;
use planarmap::text::{Domain, Parsed, Rationals};
use planarmap::{Control, Curve, Error, Field, Form, Method, PlanarMap, Status};

/// How `reconstruct` looks for maps.
#[derive(Clone, Copy, PartialEq)]
pub enum Algorithm {
    /// For generic maps. The rationals have only one method.
    Generic(Method),
    General,
}

/// How a result was verified.
#[derive(Clone, Copy)]
pub enum Check {
    InField(Verification),
    ModuloPrimes,
}

impl Check {
    pub fn describe(self, answer: Answer) -> Answer {
        match self {
            Self::InField(verification) => answer.verification(verification),
            Self::ModuloPrimes => answer.verified_modulo_primes(),
        }
    }
}

/// What `reconstruct` found.
pub struct Solution<F: ExactField> {
    pub curve: F::Curve,
    pub maps: Vec<F::Map>,
    pub findings: Findings,
    pub check: Check,
    pub pencil: Option<PrintedPencil>,
    /// Over the rationals: the primes that the maps were lifted from, and those that were skipped.
    pub primes: Option<[Vec<u64>; 2]>,
}

pub trait ExactField: Domain<Coefficient: Coefficient> {
    type Curve: PartialEq;
    type Map;

    /// As in "over Q".
    fn phrase(self) -> String;

    /// An empty answer with coefficients in this field.
    fn answer(self) -> Answer;

    fn equation(curve: &Self::Curve) -> &Form<Self::Coefficient>;

    fn forms(map: &Self::Map) -> &[Form<Self::Coefficient>; 3];

    fn reconstruct(
        self,
        equation: Parsed<Form<Self::Coefficient>>,
        algorithm: Algorithm,
        control: &mut Control<'_>,
    ) -> Result<Solution<Self>, Failure>;

    /// With `is_general`, the forms may have base points.
    fn branching_curve(
        self,
        forms: [Form<Self::Coefficient>; 3],
        is_general: bool,
        control: &mut Control<'_>,
    ) -> Result<(Self::Curve, Check), Failure>;

    fn genericity_obstruction(
        curve: &Self::Curve,
        control: &mut Control<'_>,
    ) -> planarmap::Result<Option<Error>>;
}

impl ExactField for Field {
    type Curve = Curve;
    type Map = PlanarMap;

    fn phrase(self) -> String {
        format!("modulo {}", self.prime())
    }

    fn answer(self) -> Answer {
        Answer::modulo(&self)
    }

    fn equation(curve: &Curve) -> &Form {
        curve.equation()
    }

    fn forms(map: &PlanarMap) -> &[Form; 3] {
        map.forms()
    }

    fn reconstruct(
        self,
        equation: Parsed<Form>,
        algorithm: Algorithm,
        control: &mut Control<'_>,
    ) -> Result<Solution<Self>, Failure> {
        let curve = Curve::new(self, equation.value)?;
        let found = match algorithm {
            Algorithm::General => general::reconstruct(&curve, control)?,
            Algorithm::Generic(method) => {
                planarmap::reconstruct_by(method, &curve, control)?.into()
            }
        };
        let pencil = match &found.pencil {
            Some(pencil) => {
                let polynomial = pencil.polynomial();
                let (coefficients, roots) = (polynomial.coefficients(), polynomial.roots(&self)?);
                Some(PrintedPencil::new(pencil.cubic(), pencil.hessian(), coefficients, &roots))
            }
            None => None,
        };
        Ok(Solution {
            curve,
            maps: found.maps.into_iter().collect(),
            findings: found.findings,
            check: Check::InField(found.verification),
            pencil,
            primes: None,
        })
    }

    fn branching_curve(
        self,
        forms: [Form; 3],
        is_general: bool,
        control: &mut Control<'_>,
    ) -> Result<(Curve, Check), Failure> {
        let map = PlanarMap::new(self, forms)?;
        if is_general {
            let (curve, verification) = general::branching_curve(&map, control)?;
            return Ok((curve, Check::InField(verification)));
        }
        match map.branching_curve(control) {
            Ok(curve) => Ok((curve, Check::InField(Verification::Exact))),
            // An inseparable map has this status too.
            Err(error) if is_invalid(&error) && has_base_point(&map, control) => {
                Err(base_point_failure(error))
            }
            Err(error) => Err(error.into()),
        }
    }

    fn genericity_obstruction(
        curve: &Curve,
        control: &mut Control<'_>,
    ) -> planarmap::Result<Option<Error>> {
        curve.genericity_obstruction(control)
    }
}

impl ExactField for Rationals {
    type Curve = rational::Curve;
    type Map = rational::PlanarMap;

    fn phrase(self) -> String {
        "over Q".into()
    }

    fn answer(self) -> Answer {
        Answer::rational()
    }

    fn equation(curve: &Self::Curve) -> &Form<IBig> {
        curve.equation()
    }

    fn forms(map: &Self::Map) -> &[Form<IBig>; 3] {
        map.forms()
    }

    fn reconstruct(
        self,
        equation: Parsed<Form<IBig>>,
        algorithm: Algorithm,
        control: &mut Control<'_>,
    ) -> Result<Solution<Self>, Failure> {
        let curve = rational::Curve::new(equation.value)?;
        let found = match algorithm {
            Algorithm::General => rational::general::reconstruct(&curve, control)?,
            Algorithm::Generic(_) => decide(&curve, equation.has_decimals, control)?.into(),
        };
        let pencil = found.pencil.map(|pencil| {
            PrintedPencil::new(
                pencil.cubic(),
                pencil.hessian(),
                pencil.polynomial(),
                pencil.roots(),
            )
        });
        Ok(Solution {
            curve,
            maps: found.maps.into_iter().collect(),
            findings: found.findings,
            check: Check::ModuloPrimes,
            pencil,
            primes: Some([found.primes.to_vec(), found.skipped_primes.to_vec()]),
        })
    }

    fn branching_curve(
        self,
        forms: [Form<IBig>; 3],
        is_general: bool,
        control: &mut Control<'_>,
    ) -> Result<(Self::Curve, Check), Failure> {
        let map = rational::PlanarMap::new(forms)?;
        let curve = match is_general {
            true => rational::general::branching_curve(&map, control)?,
            // No map is inseparable in characteristic 0, so only a base point makes one invalid.
            false => map.branching_curve(control).map_err(|error| match is_invalid(&error) {
                true => base_point_failure(error),
                false => error.into(),
            })?,
        };
        Ok((curve, Check::ModuloPrimes))
    }

    fn genericity_obstruction(
        curve: &Self::Curve,
        control: &mut Control<'_>,
    ) -> planarmap::Result<Option<Error>> {
        curve.genericity_obstruction(control)
    }
}

/// The generic maps over the rationals, or a failure that says why there are none.
fn decide(
    curve: &rational::Curve,
    has_decimals: bool,
    control: &mut Control<'_>,
) -> Result<rational::Reconstruction, Failure> {
    match rational::decide(curve, control) {
        Ok(Outcome::Solved(found)) => Ok(found),
        Ok(Outcome::Obstructed(obstruction)) => {
            Err(Failure::from(obstruction.to_error()).with_primes(&obstruction.primes))
        }
        Err(error) if error.status() == Status::NoMap && has_decimals => {
            let hint = "the decimals were taken as exact; if they are rounded, use --real";
            Err(Failure::from(error).hint(hint))
        }
        Err(error) => Err(error.into()),
    }
}

fn is_invalid(error: &Error) -> bool {
    error.status() == Status::InvalidInput
}

/// The test for equivalence refuses a map and itself only if it has a base point.
fn has_base_point(map: &PlanarMap, control: &mut Control<'_>) -> bool {
    map.right_equivalence_with(map, control).is_err_and(|error| is_invalid(&error))
}

fn base_point_failure(error: Error) -> Failure {
    Failure::from(error).suggest("branch --general")
}
