//! The domains whose answer is a formula.

use super::{refuse_options, summary};
use crate::failure::Failure;
use crate::input;
use crate::options::{Options, scope};
use crate::output::{Answer, List, ListKind};
use planarmap::contour::views::{SurfaceFit, SurfaceOptions, Weights, fit_surface};
use planarmap::surface::{Domain, Surface};
use planarmap::{Control, text};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "parametric")]
#[command(next_help_heading = "For a formula")]
pub struct Arguments {
    /// The degree; chosen if absent
    #[arg(long, value_name = "D")]
    degree: Option<usize>,
    /// Follow the surface in this file
    #[arg(long, value_name = "SURFACE")]
    pub start: Option<PathBuf>,
    /// Always fit a triangle's weights; by default only if that fits better
    #[arg(long, conflicts_with = "polynomial")]
    rational: bool,
    /// Keep a triangle's weights at 1
    #[arg(long)]
    polynomial: bool,
}

impl Arguments {
    /// Each option, with whether it was given.
    pub fn given(&self) -> [(&'static str, bool); 4] {
        [
            ("degree", self.degree.is_some()),
            ("start", self.start.is_some()),
            ("rational", self.rational),
            ("polynomial", self.polynomial),
        ]
    }
}

/// Without a `domain`, the start has it.
pub fn run(
    arguments: &super::Arguments,
    domain: Option<Domain>,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    refuse_options(&arguments.free.given(), "is for the domain free only")?;
    let Arguments { degree, ref start, rational, polynomial } = arguments.parametric;
    let read_start =
        |path: &PathBuf| input::parse(path, |bytes| text::read_surface(bytes, domain, control));
    let start = start.as_ref().map(read_start).transpose()?;
    let capture = arguments.capture.read(options, control)?;
    let domain = domain.or(start.as_ref().map(Surface::domain)).unwrap_or(Domain::Sphere);
    let has_weights =
        domain == Domain::Triangle || start.as_ref().is_some_and(Surface::is_rational_patch);
    if polynomial && !has_weights {
        scope::note_no_effect("polynomial", &format!("on the {}", domain.name()));
    }
    let mut settings = SurfaceOptions::new(domain);
    (settings.degree, settings.sigma, settings.start) = (degree, arguments.sigma, start.as_ref());
    settings.refine_cameras = arguments.refine_cameras;
    settings.weights = match (rational, polynomial) {
        (true, _) => Weights::Rational,
        (_, true) => Weights::Polynomial,
        _ => Weights::Choose,
    };
    let fit = fit_surface(&capture.views, &settings, control)?;
    if arguments.mesh.is_asked_for() || arguments.preview.is_some() {
        let mesh = arguments.mesh.of(&fit.surface, control)?;
        arguments.write_files(&mesh, &capture, &fit.cameras, control)?;
    }
    let printed = text::print_surface(&fit.surface)?.to_string();
    let lines: Vec<String> =
        printed.lines().filter(|line| !line.starts_with('#')).map(String::from).collect();
    Ok(summarise(&fit, &settings, &capture.paths)
        .member("surface", lines.clone())
        .comment(format_args!("domain: {}", domain.name()))
        .list(List::new("X", ListKind::Sequence, &["s", "t", "u"], lines)))
}

fn summarise(fit: &SurfaceFit, settings: &SurfaceOptions<'_>, paths: &[PathBuf]) -> Answer {
    let SurfaceFit { rms, sigma, ref surface, .. } = *fit;
    let estimated = settings.sigma.is_none_or(|sigma| sigma == 0.0);
    let (source, degree) = (if estimated { "estimated" } else { "given" }, surface.degree());
    let kind = if surface.is_rational_patch() { ", rational" } else { "" };
    let mut answer = Answer::new()
        .comment(format_args!(
            "degree {degree}{kind}: RMS {rms:.2} px over {} views, {source} noise {sigma:.2} px",
            paths.len()
        ))
        .member("domain", surface.domain().name())
        .member("degree", degree)
        .member("rational", surface.is_rational_patch())
        .member("rms", rms)
        .member("sigma", sigma)
        .member("sigma_estimated", estimated)
        .member("followed", fit.followed)
        .member("outlines_left_out", fit.outlines_left_out);
    answer = summary::error(answer, fit.predicted_error, fit.diameter);
    if surface.domain() == Domain::Sphere {
        answer = summary::hollows(answer);
    }
    answer = summary::views(answer, paths, &fit.view_rms, &fit.cameras, settings.refine_cameras);
    if let count @ 1.. = fit.outlines_left_out {
        answer = answer.comment(format_args!(
            "note: left out {count} further outlines: holes, specks or other objects"
        ));
    }
    if settings.start.is_some() && !fit.followed {
        answer = answer.comment("note: the start was lost, so the surface was found afresh");
    }
    summary::warnings(answer, fit.warnings, None)
}
