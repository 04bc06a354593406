//! `planarmap reconstruct --real`: from a curve to its real maps, in floating point.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use crate::reconstruct::pencil;
use planarmap::Control;
use planarmap::contour::{RealMap, reconstruct_real};
use planarmap::text::{self, Reals, print};
use std::path::Path;

pub fn reconstruct(
    curve: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::parse(curve, |bytes| text::read_curve(bytes, Reals, &options.reading()))?;
    let found = reconstruct_real(&parsed.value, control)?;
    let (degree, curve_degree) = (found.maps[0].degree(), parsed.value.degree());
    let mut answer = Answer::new()
        .variables(&parsed.variables)
        .comment(format_args!("d = {degree} over the reals: a curve of degree {curve_degree}"))
        .comment(format_args!(
            "checked at random points, with a relative residual of {:.1e}",
            found.residual
        ))
        .member("degree", degree)
        .member("curve_degree", curve_degree)
        .member("residual", found.residual);
    if let Some(found) = &found.pencil {
        let form = |form| print::form(form, ["s", "t", "u"]).to_string();
        let polynomial = print::univariate(&found.polynomial, "mu").to_string();
        let roots: Vec<_> =
            found.mu.iter().map(|&mu| print::univariate(&[mu], "mu").to_string()).collect();
        answer = pencil(answer, [form(&found.cubic), form(&found.hessian), polynomial], &roots);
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
