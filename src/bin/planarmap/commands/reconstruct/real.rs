//! `planarmap reconstruct --real`: from a curve to its real maps, in floating point.

use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use crate::output::{Answer, PrintedPencil};
use planarmap::contour::{RealMap, RealReconstruction, reconstruct_real};
use planarmap::rational::IBig;
use planarmap::text::{Rationals, Reals, Variables, read_curve_with};
use planarmap::{Control, Form, Status};
use std::path::Path;

pub fn reconstruct(
    path: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let (variables, equation) = input::parse(path, |bytes| read(path, bytes, options, control))?;
    let found = match &equation {
        Equation::Exact(form) => RealReconstruction::from_integers(form, control),
        Equation::Rounded(form) => reconstruct_real(form, control),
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
        let pencil = PrintedPencil::new(&found.cubic, &found.hessian, &found.polynomial, &found.mu);
        answer = answer.pencil(&pencil);
    } else if degree == 2 {
        answer = answer.comment("the pencil is left out: it passes the range of double precision");
    }
    Ok(answer.maps(found.maps.iter().map(RealMap::forms)))
}

enum Equation {
    Exact(Form<IBig>),
    Rounded(Form<f64>),
}

/// Keeps all digits if it can. Rounding at each step multiplies out longer texts.
fn read(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    control: &mut Control<'_>,
) -> planarmap::Result<(Variables, Equation)> {
    let reading = &options.read_options();
    let (variables, notes, equation) = match read_curve_with(bytes, Rationals, reading, control) {
        Ok(exact) => (exact.variables, exact.notes, Equation::Exact(exact.value)),
        Err(error) if error.status() == Status::LimitExceeded => {
            let rounded = read_curve_with(bytes, Reals, reading, control)?;
            (rounded.variables, rounded.notes, Equation::Rounded(rounded.value))
        }
        Err(error) => return Err(error),
    };
    input::record(path, &notes);
    Ok((variables, equation))
}
