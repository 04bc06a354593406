//! `planarmap surface`: from outlines or masks in several views to a surface.

use super::mesh_options::MeshOptions;
use crate::failure::Failure;
use crate::input::{self, capture};
use crate::options::{Options, scope};
use crate::output::{self, Answer, List, ListKind};
use planarmap::contour::views::{SurfaceFit, SurfaceOptions, Weights, fit_surface};
use planarmap::surface::{Domain, Surface};
use planarmap::{Control, text};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    capture: capture::Arguments,
    /// sphere for everyday objects; triangle or square for Bézier patches; plane for closed
    /// surfaces such as Steiner's
    #[arg(long, value_parser = domain, required_unless_present = "start")]
    domain: Option<Domain>,
    /// The degree; chosen if absent
    #[arg(long, value_name = "D")]
    degree: Option<usize>,
    /// The noise of each coordinate, in pixels; estimated if absent or 0
    #[arg(long, value_name = "PX", allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// Correct cameras whose poses are up to about a degree off
    #[arg(long)]
    refine_cameras: bool,
    /// Follow the surface in this file
    #[arg(long, value_name = "SURFACE")]
    start: Option<PathBuf>,
    /// Always fit a triangle's weights; by default only if that fits better
    #[arg(long, conflicts_with = "polynomial")]
    rational: bool,
    /// Keep a triangle's weights at 1
    #[arg(long)]
    polynomial: bool,
    #[command(flatten)]
    mesh: MeshOptions,
}

fn domain(name: &str) -> Result<Domain, &'static str> {
    Domain::from_name(name).ok_or("it must be plane, triangle, square or sphere")
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let read_start = |path: &PathBuf| {
        input::parse(path, |bytes| text::read_surface(bytes, arguments.domain, control))
    };
    let start = arguments.start.as_ref().map(read_start).transpose()?;
    let capture = arguments.capture.read(options, control)?;
    let domain = arguments.domain.or(start.as_ref().map(Surface::domain)).unwrap_or(Domain::Sphere);
    let has_weights =
        domain == Domain::Triangle || start.as_ref().is_some_and(Surface::is_rational_patch);
    if arguments.polynomial && !has_weights {
        scope::note_no_effect("polynomial", &format!("on the {}", domain.name()));
    }
    let mut settings = SurfaceOptions::new(domain);
    (settings.degree, settings.sigma, settings.start) =
        (arguments.degree, arguments.sigma, start.as_ref());
    settings.refine_cameras = arguments.refine_cameras;
    settings.weights = match (arguments.rational, arguments.polynomial) {
        (true, _) => Weights::Rational,
        (_, true) => Weights::Polynomial,
        _ => Weights::Choose,
    };
    let fit = fit_surface(&capture.views, &settings, control)?;
    arguments.mesh.write(&fit.surface, control)?;
    let printed = text::print_surface(&fit.surface)?.to_string();
    let lines: Vec<String> =
        printed.lines().filter(|line| !line.starts_with('#')).map(String::from).collect();
    Ok(summary(&fit, &capture.paths, arguments)
        .member("surface", lines.clone())
        .comment(format_args!("domain: {}", domain.name()))
        .list(List::new("X", ListKind::Sequence, &["s", "t", "u"], lines)))
}

/// A file's name for a comment, which must stay on its line.
fn name(path: &std::path::Path) -> String {
    path.to_string_lossy().replace(char::is_control, "?")
}

fn summary(fit: &SurfaceFit, paths: &[PathBuf], arguments: &Arguments) -> Answer {
    let SurfaceFit { rms, sigma, diameter, predicted_error, warnings, ref surface, .. } = *fit;
    let estimated = arguments.sigma.is_none_or(|sigma| sigma == 0.0);
    let (source, degree) = (if estimated { "estimated" } else { "given" }, surface.degree());
    let kind = if surface.is_rational_patch() { ", rational" } else { "" };
    let error = if predicted_error.is_finite() {
        format!("{:.2}%", 100.0 * predicted_error)
    } else {
        "an unknown share".into()
    };
    let mut answer = Answer::new()
        .comment(format_args!(
            "degree {degree}{kind}: RMS {rms:.2} px over {} views, {source} noise {sigma:.2} px",
            fit.cameras.len()
        ))
        .comment(format_args!(
            "predicted error {error} of the diameter, which is about {diameter:.3e}"
        ));
    let mut each = Vec::new();
    for ((path, &rms), camera) in paths.iter().zip(&fit.view_rms).zip(&fit.cameras) {
        answer =
            answer.comment(format_args!("view {}, {}: RMS {rms:.2} px", each.len(), name(path)));
        if arguments.refine_cameras {
            answer = answer.comment(format_args!("  corrected camera {:?}", camera.matrix()));
        }
        each.push(json!({"file": name(path), "rms": rms, "camera": camera.matrix()}));
    }
    if fit.outlines_left_out > 0 {
        let count = fit.outlines_left_out;
        answer = answer.comment(format_args!(
            "note: left out {count} further outlines: holes, specks or other objects"
        ));
    }
    if arguments.start.is_some() && !fit.followed {
        answer = answer.comment("note: the start was lost, so the surface was found afresh");
    }
    for warning in warnings.messages() {
        output::warning(&warning);
        answer = answer.comment(format_args!("warning: {warning}"));
    }
    answer
        .member("domain", surface.domain().name())
        .member("degree", degree)
        .member("rational", surface.is_rational_patch())
        .member("rms", rms)
        .member("sigma", sigma)
        .member("sigma_estimated", estimated)
        .member("diameter", diameter)
        .member("predicted_error", predicted_error)
        .member("followed", fit.followed)
        .member("underdetermined", warnings.underdetermined)
        .member("ambiguous", warnings.ambiguous)
        .member("misfit", warnings.misfit)
        .member("contradictory", warnings.contradictory)
        .member("warnings", Value::from_iter(warnings.messages()))
        .member("outlines_left_out", fit.outlines_left_out)
        .member("views", each)
}
