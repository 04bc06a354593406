//! `planarmap fit`: from samples of a contour, or from a picture, to maps.

use crate::failure::Failure;
use crate::input::{self, cameras, pieces};
use crate::options::{Options, scope};
use crate::output::{self, Answer};
use crate::pictures::{self, Picture, canny, overlay};
use planarmap::contour::{Fit, FitOptions, RealMap, Samples, fit};
use planarmap::memory::Buffer;
use planarmap::surface::Domain;
use planarmap::{Control, Status, text};
use serde_json::Value;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV file with the columns x and y in pixels, and optionally piece, nx and ny; or a
    /// picture, whose edges are then found
    #[arg(value_name = "POINTS|PICTURE")]
    points: PathBuf,
    /// The degree of the map; above 3, or above 2 with --opaque, it needs --start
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
    /// The surface is opaque, among other edges: a closed one (plane), or a patch (triangle)
    #[arg(long, value_name = "plane|triangle", value_parser = domain)]
    opaque: Option<Domain>,
    /// Undo the lens distortion of this calibration; the map then goes to undistorted pixels
    #[arg(long, value_name = "FILE")]
    camera: Option<PathBuf>,
    /// Draw the result on the picture, with hidden parts dashed
    #[arg(long, value_name = "FILE.png")]
    overlay: Option<PathBuf>,
}

fn domain(name: &str) -> Result<Domain, &'static str> {
    Domain::from_name(name).ok_or("the domain must be plane or triangle")
}

/// What the samples came from.
enum Source {
    /// For each sample its row in the file, and the number of rows.
    Rows(Vec<usize>, usize),
    Picture(Picture),
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    if options.variables.is_some() && arguments.start.is_none() {
        scope::note_no_effect("variables", "without --start");
    }
    let starts =
        arguments.start.as_ref().map(|path| input::real_maps(path, options)).transpose()?;
    let start = starts.as_ref().and_then(|maps| maps.first());
    let calibration = arguments.camera.as_deref().map(cameras::read).transpose()?;
    let (samples, source) =
        read(&input::bytes(&arguments.points)?, &arguments.points, options, control)
            .map_err(|failure| failure.context(arguments.points.to_string_lossy()))?;
    if options.columns.is_some() && matches!(source, Source::Picture(_)) {
        scope::note_no_effect("columns", "on a picture");
    }
    check_source(
        &source,
        arguments,
        calibration.as_ref().and_then(|calibration| calibration.frame),
    )?;
    let mut settings =
        FitOptions::new(arguments.degree.or(start.map(RealMap::degree)).unwrap_or(0));
    (settings.sigma, settings.start, settings.max_effort) =
        (arguments.sigma, start, arguments.max_effort);
    (settings.opaque, settings.camera) =
        (arguments.opaque, calibration.as_ref().map(|calibration| &calibration.camera));
    let found = fit(&samples, &settings, control)?;
    if let Some(warning) = found.warning {
        output::warning(&warning);
    }
    let mut answer = summary(&found, &settings);
    match (&source, &arguments.overlay) {
        (Source::Rows(rows, count), _) => {
            let mut inliers = vec![false; *count];
            rows.iter().zip(&found.inliers).for_each(|(&row, &inlier)| inliers[row] = inlier);
            answer = answer.member("inliers", inliers);
        }
        (Source::Picture(picture), Some(path)) => {
            output::write(Some(path), &overlay::png(picture, &found, settings.camera)?)?
        }
        (Source::Picture(_), None) => {}
    }
    Ok(answer.maps(found.maps.iter().map(RealMap::forms)))
}

fn read(
    bytes: &[u8],
    path: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<(Samples, Source), Failure> {
    if !pictures::is_picture(bytes) {
        return Ok(samples_from_table(
            &text::read_points_with(bytes, &options.read_options(), control)?,
            path,
        )?);
    }
    let (picture, mut samples) =
        (Picture::decode(bytes, options.memory_limit_in_bytes())?, Samples::new());
    samples.add_piece(canny::detect_edges(canny::Image {
        size: picture.size,
        channels: picture.colours(),
        bytes: picture.bytes(picture.colours()),
    }))?;
    if samples.is_empty() {
        return Err(Failure::new(Status::NoFit, "no fit: the picture has no edges"));
    }
    Ok((samples, Source::Picture(picture)))
}

/// `frame` is the size of the pictures that the camera was calibrated for.
fn check_source(
    source: &Source,
    arguments: &Arguments,
    frame: Option<[u32; 2]>,
) -> Result<(), Failure> {
    if let Some(path) = &arguments.overlay {
        if !matches!(source, Source::Picture(_)) {
            return Err(Failure::usage(
                "--overlay needs a picture to draw on; `plot --points` draws points",
            ));
        } else if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png")) {
            return Err(Failure::usage("the name after --overlay must end in .png"));
        } else if path
            .canonicalize()
            .is_ok_and(|path| arguments.points.canonicalize().is_ok_and(|input| input == path))
        {
            return Err(Failure::usage("--overlay would overwrite the picture itself"));
        }
    }
    match (source, frame) {
        (Source::Picture(Picture { size: [x, y], .. }), Some([width, height]))
            if [*x, *y] != [width, height] =>
        {
            Err(Failure::usage(format_args!(
                "the picture has {x} × {y} pixels, but the camera was calibrated for {width} × {height}"
            )))
        }
        _ => Ok(()),
    }
}

/// The points that are not marked as hidden, piece by piece.
fn samples_from_table(points: &text::Points, path: &Path) -> planarmap::Result<(Samples, Source)> {
    input::record(path, &points.notes);
    let normal = |row: usize| points.normals.as_ref().map_or([0.0; 2], |normals| normals[row]);
    let (count, mut samples, mut rows) = (points.positions.len(), Samples::new(), Vec::new());
    for mut piece in pieces::rows_by_piece(points) {
        piece.retain(|&row| !pieces::is_hidden(points, row));
        if !piece.is_empty() {
            let sample = |&row: &usize| (points.positions[row], normal(row));
            samples.add_piece_with_normals(piece.iter().map(sample))?;
        }
        rows.append(&mut piece);
    }
    if rows.len() < count {
        input::record(path, &[format!("left out {} hidden points", count - rows.len())]);
    }
    Ok((samples, Source::Rows(rows, count)))
}

/// Three decimals, or two digits of a value that those would hide.
fn format_pixels(value: f64) -> String {
    if value != 0.0 && value < 0.01 { format!("{value:.1e} px") } else { format!("{value:.3} px") }
}

fn summary(found: &Fit, settings: &FitOptions<'_>) -> Answer {
    let Fit { rms, sigma, predicted_error, coverage, effort, underdetermined, warning, .. } =
        *found;
    let (degree, total) = (settings.degree, found.inliers.len());
    let count = found.inliers.iter().filter(|&&inlier| inlier).count();
    let estimated = settings.sigma.is_none_or(|sigma| sigma == 0.0);
    let (residual, percent) = (
        format!("RMS {} over {count} inliers of {total} points", format_pixels(rms)),
        100.0 * coverage,
    );
    let mut answer = match settings.opaque {
        None => {
            let source = if estimated { "estimated" } else { "given" };
            Answer::new()
                .comment(format_args!(
                    "d = {degree}: {residual}, {source} noise {}",
                    format_pixels(sigma)
                ))
                .comment(format_args!(
                    "predicted error of the map {:.2}%, coverage {percent:.0}%, effort {effort}",
                    100.0 * predicted_error
                ))
        }
        Some(domain) => {
            let polylines = |lines: &[Buffer<[f64; 2]>]| {
                Value::from_iter(lines.iter().map(|line| Value::from_iter(line.iter().copied())))
            };
            let (name, error) = (domain.name(), found.predicted_pixels);
            let support = format!("an edge along {percent:.0}% of the outline");
            Answer::new()
                .comment(format_args!("d = {degree}, opaque on the {name}: {residual}"))
                .comment(format_args!("predicted error {error:.2} px, {support}, effort {effort}"))
                .member("opaque", name)
                .member("predicted_pixels", error)
                .member("seen", polylines(&found.seen))
                .member("hidden", polylines(&found.hidden))
        }
    };
    if let Some(warning) = warning {
        answer = answer.comment(format_args!("warning: {warning}"));
    }
    answer
        .member("degree", degree)
        .member("rms", rms)
        .member("sigma", sigma)
        .member("sigma_estimated", estimated)
        .member("predicted_error", predicted_error)
        .member("coverage", coverage)
        .member("effort", effort)
        .member("underdetermined", underdetermined)
        .member("warning", warning.map(|warning| warning.to_string()))
        .member("inlier_count", count)
}
