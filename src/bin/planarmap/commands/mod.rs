//! The commands. Each has its `Arguments`, and a `run` that makes an [`Answer`] of them.
//!
//! Two files are no commands: `exact_field` serves `reconstruct` and `branch`, and `mesh_options`
//! serves `surface` and `query`.

mod branch;
mod exact_field;
mod fit;
mod groebner;
mod mesh_options;
mod plot;
mod query;
mod reconstruct;
mod stages;
mod surface;

use crate::failure::Failure;
use crate::options::Options;
use crate::output::Answer;
use planarmap::Control;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find the maps that branch along a curve
    Reconstruct(reconstruct::Arguments),
    /// Find the branching curve of a map
    Branch(branch::Arguments),
    /// Fit a real map to noisy points of its contour, or track one
    Fit(fit::Arguments),
    /// Fit a mesh, or a surface with a formula, to outlines or masks in several calibrated views
    Surface(surface::Arguments),
    /// Give a surface's points, control net, mesh, contour in a camera, or planar map
    Query(query::Arguments),
    /// Draw a real map's contour and its numbers of real preimages, as SVG or PNG
    Plot(plot::Arguments),
    /// Compute the reduced Gröbner basis of a system, or another operation on its ideal
    Groebner(groebner::Arguments),
    /// Print the ideal of each stage from a curve to its Veronese surface
    Stages(stages::Arguments),
}

impl Command {
    pub fn run(&self, options: &Options, control: &mut Control<'_>) -> Result<Answer, Failure> {
        match self {
            Self::Reconstruct(arguments) => reconstruct::run(arguments, options, control),
            Self::Branch(arguments) => branch::run(arguments, options, control),
            Self::Fit(arguments) => fit::run(arguments, options, control),
            Self::Surface(arguments) => surface::run(arguments, options, control),
            Self::Query(arguments) => query::run(arguments, control),
            Self::Plot(arguments) => plot::run(arguments, options),
            Self::Groebner(arguments) => groebner::run(arguments, options, control),
            Self::Stages(arguments) => stages::run(arguments, options, control),
        }
    }
}
