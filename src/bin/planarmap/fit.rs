//! `planarmap fit`: from samples of a contour to maps.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::json::Json;
use crate::options::Options;
use crate::{input, output, real};
use planarmap::contour::{Fit, FitOptions, RealMap, Samples, fit};
use planarmap::{Control, text};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV file with the columns x and y in pixels, and optionally piece, nx and ny
    points: PathBuf,
    /// The degree of the map; above 3 it needs --start
    #[arg(long, value_name = "D", required_unless_present = "start")]
    degree: Option<usize>,
    /// The noise of each coordinate, in pixels; estimated if absent or 0
    #[arg(long, value_name = "PX", allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// Track from the first map in this file
    #[arg(long, value_name = "MAP")]
    start: Option<PathBuf>,
    /// Give up after this much work, in units of about a millisecond
    #[arg(long, value_name = "UNITS", value_parser = clap::value_parser!(u64).range(1..))]
    max_effort: Option<u64>,
}

const UNDERDETERMINED: &str =
    "the samples do not determine the map: quite another one may fit as well";

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let starts = arguments.start.as_ref().map(|path| real::read_maps(path, options)).transpose()?;
    let start = starts.as_ref().and_then(|maps| maps.first());
    let (samples, rows) = input::parse(&arguments.points, read_samples)?;
    let mut settings =
        FitOptions::new(arguments.degree.or(start.map(RealMap::degree)).unwrap_or(0));
    (settings.sigma, settings.start, settings.max_effort) =
        (arguments.sigma, start, arguments.max_effort);
    let found = fit(&samples, &settings, control)?;
    if found.underdetermined {
        output::note(format_args!("planarmap: warning: {UNDERDETERMINED}"));
    }
    let mut inliers = vec![false; rows.len()];
    rows.iter().zip(&found.inliers).for_each(|(&row, &inlier)| inliers[row] = inlier);
    let estimated = arguments.sigma.is_none_or(|sigma| sigma == 0.0);
    Ok(summary(&found, inliers, estimated).maps(found.maps.iter().map(RealMap::forms)))
}

/// The samples piece by piece, and the row of the file that each came from.
fn read_samples(bytes: &[u8]) -> planarmap::Result<(Samples, Vec<usize>)> {
    let points = text::read_points(bytes)?;
    let piece = |row: usize| points.pieces.as_ref().map_or(0, |pieces| pieces[row]);
    let normal = |row: usize| points.normals.as_ref().map_or([0.0; 2], |normals| normals[row]);
    let mut rows: Vec<usize> = (0..points.positions.len()).collect();
    rows.sort_by_key(|&row| piece(row));
    let mut samples = Samples::new();
    for rows in rows.chunk_by(|&a, &b| piece(a) == piece(b)) {
        samples
            .add_piece_with_normals(rows.iter().map(|&row| (points.positions[row], normal(row))))?;
    }
    Ok((samples, rows))
}

fn summary(found: &Fit, inliers: Vec<bool>, estimated: bool) -> Answer {
    let Fit { rms, sigma, predicted_error, coverage, effort, underdetermined, .. } = *found;
    let (degree, total) = (found.maps[0].degree(), inliers.len());
    let count = inliers.iter().filter(|&&inlier| inlier).count();
    let source = if estimated { "estimated" } else { "given" };
    let answer = Answer::new()
        .comment(format_args!("d = {degree}: RMS {rms:.3} px over {count} inliers of {total} points, {source} noise {sigma:.3} px"))
        .comment(format_args!(
            "predicted error of the map {:.2}%, coverage {:.0}%, effort {effort}",
            100.0 * predicted_error,
            100.0 * coverage
        ))
        .member("degree", degree)
        .member("rms", rms)
        .member("sigma", sigma)
        .member("sigma_estimated", estimated)
        .member("predicted_error", predicted_error)
        .member("coverage", coverage)
        .member("effort", effort)
        .member("underdetermined", underdetermined)
        .member("inlier_count", count)
        .member("inliers", Json::array(inliers));
    if underdetermined {
        answer.comment(format_args!("warning: {UNDERDETERMINED}"))
    } else {
        answer
    }
}
