//! Reads a curve over the rationals, and prints the maps that branch along it, or why none does.
//!
//! `cargo run --release --example rationals [CURVE]`

use planarmap::rational::{Curve, reconstruct};
use planarmap::text::{Rationals, ReadOptions, print, read_curve};
use planarmap::{Control, Status};

const DEFAULT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/rational/d3_b9_1.curve");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read(std::env::args_os().nth(1).unwrap_or(DEFAULT.into()))?;
    let curve = Curve::new(read_curve(&text, Rationals, &ReadOptions::default())?.value)?;
    match reconstruct(&curve, &mut Control::default()) {
        Ok(found) => found.maps.iter().for_each(|map| println!("{}\n", print::map(map.forms()))),
        // These two are answers about the curve. Any other status is a failure.
        Err(verdict) if matches!(verdict.status(), Status::NoMap | Status::NoRationalMap) => {
            println!("# {verdict}");
        }
        Err(failure) => return Err(failure.into()),
    }
    Ok(())
}
