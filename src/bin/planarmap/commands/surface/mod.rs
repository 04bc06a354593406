//! `planarmap surface`: from outlines or masks in several views to a mesh, or to a formula.

mod free;
mod parametric;
mod summary;

use super::mesh_options::MeshOptions;
use crate::failure::Failure;
use crate::input::capture::{self, Capture};
use crate::options::Options;
use crate::output::{self, Answer};
use crate::pictures::preview;
use planarmap::Control;
use planarmap::camera::Camera;
use planarmap::surface::{Domain, Mesh};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    capture: capture::Arguments,
    /// free, the default, for a mesh of any object. For a formula: sphere for compact objects;
    /// triangle or square for Bézier patches; plane for closed surfaces such as Steiner's
    #[arg(long, value_parser = kind)]
    domain: Option<Kind>,
    #[command(flatten)]
    mesh: MeshOptions,
    /// Also draw the shaded mesh, and its outline on each mask
    #[arg(long, value_name = "FILE.png", value_parser = png_file)]
    preview: Option<PathBuf>,
    /// The noise of each coordinate, in pixels; estimated if absent or 0
    #[arg(long, value_name = "PX", allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// Correct cameras whose poses are up to about a degree off
    #[arg(long)]
    refine_cameras: bool,
    #[command(flatten)]
    free: free::Arguments,
    #[command(flatten)]
    parametric: parametric::Arguments,
}

/// What `--domain` asks for.
#[derive(Clone, Copy)]
enum Kind {
    Free,
    Parametric(Domain),
}

fn kind(name: &str) -> Result<Kind, &'static str> {
    let free = name.eq_ignore_ascii_case("free").then_some(Kind::Free);
    let kind = Domain::from_name(name).map(Kind::Parametric).or(free);
    kind.ok_or("it must be free, plane, triangle, square or sphere")
}

fn png_file(name: &str) -> Result<PathBuf, &'static str> {
    let is_png =
        Path::new(name).extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
    is_png.then(|| name.into()).ok_or("the name must end with .png")
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    match arguments.domain {
        Some(Kind::Parametric(domain)) => {
            parametric::run(arguments, Some(domain), options, control)
        }
        None if arguments.parametric.start.is_some() => {
            parametric::run(arguments, None, options, control)
        }
        _ => free::run(arguments, options, control),
    }
}

/// Refuses the first of these options that was given.
fn refuse_options(given: &[(&str, bool)], why: &str) -> Result<(), Failure> {
    match given.iter().find(|option| option.1) {
        Some((name, _)) => Err(Failure::usage(format_args!("--{name} {why}"))),
        None => Ok(()),
    }
}

impl Arguments {
    /// Writes the mesh and the preview, where they are asked for.
    fn write_files(
        &self,
        mesh: &Mesh,
        capture: &Capture,
        cameras: &[Camera],
        control: &mut Control<'_>,
    ) -> Result<(), Failure> {
        self.mesh.write(mesh, control)?;
        let Some(path) = &self.preview else { return Ok(()) };
        output::write(Some(path), &preview::png(mesh, &capture.views, cameras)?)
    }
}
