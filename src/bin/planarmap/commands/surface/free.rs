//! The domain `free`: a closed mesh of any shape.

use super::{refuse_options, summary};
use crate::failure::Failure;
use crate::options::{Options, scope};
use crate::output::Answer;
use planarmap::Control;
use planarmap::contour::views::{MeshFit, MeshOptions, fit_mesh};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "free")]
#[command(next_help_heading = "For the domain free")]
pub struct Arguments {
    /// The plane that the object stands on: it lies where Ax + By + Cz + D ≥ 0
    #[arg(long, value_name = "A,B,C,D", value_parser = plane, allow_hyphen_values = true)]
    ground: Option<[f64; 4]>,
    /// About how many of the finest cells lie across a mask; more keep thinner parts
    #[arg(long, value_name = "N")]
    resolution: Option<usize>,
    /// The setting for video: a coarse grid, few triangles, and no predicted error
    #[arg(long)]
    quick: bool,
}

fn plane(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("it must be four numbers, such as 0,0,1,0")
}

impl Arguments {
    /// Each option, with whether it was given.
    pub fn given(&self) -> [(&'static str, bool); 3] {
        [
            ("ground", self.ground.is_some()),
            ("resolution", self.resolution.is_some()),
            ("quick", self.quick),
        ]
    }
}

pub fn run(
    arguments: &super::Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let why = "is for a formula: give --domain sphere, triangle, square or plane";
    refuse_options(&arguments.parametric.given(), why)?;
    if options.script().is_some() {
        return Err(Failure::usage(format_args!("--format {why}")));
    }
    if options.seed != 0 {
        scope::note_no_effect("seed", "on the domain free, where nothing is random");
    }
    let Arguments { ground, resolution, quick } = arguments.free;
    let mut settings = if quick { MeshOptions::quick() } else { MeshOptions::default() };
    settings.resolution = resolution.unwrap_or(settings.resolution);
    settings.triangles = arguments.mesh.triangles().unwrap_or(settings.triangles);
    (settings.ground, settings.sigma, settings.refine_cameras) =
        (ground, arguments.sigma, arguments.refine_cameras);

    let capture = arguments.capture.read(options, control)?;
    let fit = fit_mesh(&capture.views, &settings, control)?;
    arguments.write_files(&fit.mesh, &capture, &fit.cameras, control)?;
    let answer = summarise(&fit, &capture.paths, arguments.refine_cameras);
    Ok(if arguments.mesh.is_asked_for() {
        answer
    } else {
        answer.comment("note: no mesh was written; give --mesh FILE.obj")
    })
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn summarise(fit: &MeshFit, paths: &[PathBuf], are_cameras_corrected: bool) -> Answer {
    let triangles = fit.mesh.triangles.len();
    let [volume, area, cell] = [fit.volume, fit.area, fit.cell].map(summary::rounded);
    let (parts, handles) = (counted(fit.parts, "part"), counted(fit.handles, "handle"));
    let mut answer = Answer::new()
        .comment(format_args!("a closed mesh of {triangles} triangles, with {parts} and {handles}"))
        .comment(format_args!("in world units: volume {volume}, area {area}, cells of {cell}"))
        .member("domain", "free")
        .member("vertices", fit.mesh.vertices.len())
        .member("triangles", triangles)
        .member("parts", fit.parts)
        .member("handles", fit.handles)
        .member("volume", fit.volume)
        .member("area", fit.area)
        .member("cell", fit.cell)
        .member("rms", fit.rms)
        .member("unseen_side", fit.unseen_side.map(Vec::from))
        .member("contradicting_view", fit.contradicting_view);
    answer = summary::hollows(summary::error(
        answer,
        fit.predicted_error.unwrap_or(f64::NAN),
        fit.diameter,
    ))
    .comment(format_args!("RMS {:.2} px over {} views", fit.rms, paths.len()));
    answer = summary::views(answer, paths, &fit.view_rms, &fit.cameras, are_cameras_corrected);
    if let Some([x, y, z]) = fit.unseen_side {
        answer = answer.comment(format_args!(
            "note: no view sees the side that faces ({x:.2}, {y:.2}, {z:.2}), so its shape is a guess; \
             if the object stands on it, give --ground"
        ));
    }
    let culprit = |view: usize| {
        format!("view {view}, {}, contradicts the others", summary::name(&paths[view]))
    };
    summary::warnings(answer, fit.warnings, fit.contradicting_view.map(culprit))
}
