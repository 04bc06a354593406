//! Real maps: fitting, tracking, geometry, reconstruction from an equation, and their commands.

#[cfg(feature = "cli")]
mod command;
mod equation;
mod fitting;
mod geometry;
mod judgement;
#[cfg(feature = "cli")]
mod opaque;
#[cfg(feature = "cli")]
#[path = "../support/program.rs"]
mod program;
mod refusals;
#[cfg(feature = "cli")]
mod rendered;
mod scene;

use planarmap::contour::{Fit, FitOptions, RealMap, Samples, fit};
use planarmap::text::{ReadOptions, Reals, read_map};
use planarmap::{Control, Result};

fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn parse_map(text: &str) -> RealMap {
    RealMap::new(read_map(text.as_bytes(), Reals, &ReadOptions::default()).unwrap().value).unwrap()
}

fn run(samples: &Samples, options: FitOptions<'_>) -> Result<Fit> {
    fit(samples, &options, &mut Control::default())
}

fn one_piece<T: Into<f64>>(points: impl IntoIterator<Item = [T; 2]>) -> Samples {
    let mut samples = Samples::new();
    samples.add_piece(points).unwrap();
    samples
}
