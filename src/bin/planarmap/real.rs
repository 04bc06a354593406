//! `planarmap reconstruct --real`: from a curve to its real maps, in floating point.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use crate::reconstruct::pencil;
use planarmap::contour::{RealMap, RealReconstruction, reconstruct_real};
use planarmap::text::{self, Rationals, Reals, print};
use planarmap::{Control, Status};
use std::path::Path;

pub fn reconstruct(
    curve: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let (variables, equation) = input::parse(curve, |bytes| {
        match text::read_curve(bytes, Rationals, &options.reading()) {
            Ok(parsed) => Ok((parsed.variables, Ok(parsed.value))),
            // Rounding at each step can multiply out what is too long to keep exact.
            Err(error) if error.status() == Status::LimitExceeded => {
                let parsed = text::read_curve(bytes, Reals, &options.reading()).or(Err(error))?;
                Ok((parsed.variables, Err(parsed.value)))
            }
            Err(error) => Err(error),
        }
    })?;
    let found = match &equation {
        Ok(exact) => RealReconstruction::from_integers(exact, control),
        Err(rounded) => reconstruct_real(rounded, control),
    }?;
    let degree = found.maps[0].degree();
    let curve_degree = 3 * degree * (degree - 1);
    let check = match found.residual {
        0.0 => "solved exactly and then rounded".into(),
        residual => format!("checked at random points, with a relative residual of {residual:.1e}"),
    };
    let mut answer = Answer::new()
        .variables(&variables)
        .comment(format_args!("d = {degree} over the reals: a curve of degree {curve_degree}"))
        .comment(check)
        .comment(format_args!("the estimated relative error of the maps is {:.0e}", found.error))
        .member("degree", degree)
        .member("curve_degree", curve_degree)
        .member("residual", found.residual)
        .member("error", found.error);
    if let Some(found) = &found.pencil {
        let form = |form| print::form(form, ["s", "t", "u"]).to_string();
        let polynomial = print::univariate(&found.polynomial, "mu").to_string();
        let roots: Vec<_> =
            found.mu.iter().map(|&mu| print::univariate(&[mu], "mu").to_string()).collect();
        answer = pencil(answer, [form(&found.cubic), form(&found.hessian), polynomial], &roots);
    } else if degree == 2 {
        answer = answer.comment("the pencil is left out: it passes the range of double precision");
    }
    Ok(answer.maps(found.maps.iter().map(RealMap::forms)))
}

/// The one or more real maps in a file.
pub fn read_maps(path: &Path, options: &Options) -> Result<Vec<RealMap>, Failure> {
    input::parse(path, |bytes| {
        text::read_maps(bytes, Reals, &options.reading())?
            .value
            .into_iter()
            .map(RealMap::new)
            .collect()
    })
}
