//! The `planarmap` command: reads files, calls the library, and prints what it gives.

mod answer;
mod branch;
mod cameras;
mod canvas;
mod failure;
mod findings;
mod fit;
mod groebner;
mod heap;
mod input;
mod json;
mod mask;
mod mesh;
mod meter;
mod options;
mod output;
mod picture;
mod pieces;
mod plot;
mod query;
mod rational;
mod real;
mod reconstruct;
mod stages;
mod surface;
mod views;

use answer::Answer;
use clap::{Parser, Subcommand};
use failure::Failure;
use options::Options;
use planarmap::Control;
use std::process::ExitCode;

/// Reconstructs a planar map from its branching curve.
#[derive(Parser)]
#[command(name = "planarmap", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

const EXIT_CODES: &str = "A file named - is standard input.\n\
    Exit codes: 0 an answer; 1 no generic map, or no acceptable fit; 2 bad input or usage; \
    3 a limit reached, or undecided.";

#[derive(Subcommand)]
enum Command {
    /// Find the maps that branch along a curve
    Reconstruct(reconstruct::Arguments),
    /// Find the branching curve of a map
    Branch(branch::Arguments),
    /// Fit a real map to noisy points of its contour, or track one
    Fit(fit::Arguments),
    /// Fit a surface in space to its outlines or masks in several calibrated views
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
    fn run(&self, options: &Options, control: &mut Control<'_>) -> Result<Answer, Failure> {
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

fn main() -> ExitCode {
    let Arguments { command, options } = Arguments::parse();
    let (limit, json) = (options.memory_limit_in_bytes(), options.json);
    let outcome = heap::within(limit, json, || {
        let mut meter = meter::Meter::new();
        let mut observer = |progress| meter.show(progress);
        command.run(&options, &mut Control::new(options.seed).with_observer(&mut observer))
    });
    match outcome.and_then(|answer| answer.write(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if options.json {
                // Not to the output file, which a failure leaves as it was. If this cannot be
                // written either, the first failure is still the one to report.
                let _ = output::write(None, json::line(&failure.to_json()));
            }
            // What a reader assumed may be why nothing fits.
            input::notes()
                .iter()
                .for_each(|note| output::note(format_args!("planarmap: note: {note}")));
            failure.report()
        }
    }
}
