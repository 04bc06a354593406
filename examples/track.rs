//! Fits a cubic map to noisy points of its contour, and follows it while the points drift.
//!
//! `cargo run --release --example track [POINTS.csv]`

use planarmap::contour::{FitOptions, Samples, fit};
use planarmap::{Control, text};

const DEFAULT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/contours/d3-seed101.csv");
const PIXELS_PER_FRAME: f64 = 3.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let table = std::fs::read(std::env::args_os().nth(1).unwrap_or(DEFAULT.into()))?;
    let points = text::read_points(&table)?.positions;
    let mut previous = None;
    for frame in 0..4 {
        let drift = PIXELS_PER_FRAME * f64::from(frame);
        let mut samples = Samples::new();
        samples.add_piece(points.iter().map(|&[x, y]| [x + drift, y]))?;

        // Only the first frame needs a search.
        let options = previous.as_ref().map_or(FitOptions::new(3), FitOptions::tracking);
        let mut found = fit(&samples, &options, &mut Control::default())?;
        let map = found.maps.swap_remove(0);
        println!("frame {frame}: RMS {:.2} px, {} cusps", found.rms, map.cusps()?.len());
        previous = Some(map);
    }
    Ok(())
}
