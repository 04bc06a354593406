//! Reconstruction and branching curves over the rationals.

mod bad_primes;
mod cases;
mod command;
mod families;
#[path = "../support/program.rs"]
mod program;
mod properties;

use planarmap::rational::{self, Curve, PlanarMap, Reconstruction};
use planarmap::text::{self, Rationals, ReadOptions};
use planarmap::{Control, Result};

fn path(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn curve(equation: impl AsRef<[u8]>) -> Curve {
    let parsed = text::read_curve(equation.as_ref(), Rationals, &ReadOptions::default());
    Curve::new(parsed.unwrap().value).unwrap()
}

fn map(forms: impl AsRef<[u8]>) -> PlanarMap {
    let parsed = text::read_map(forms.as_ref(), Rationals, &ReadOptions::default());
    PlanarMap::new(parsed.unwrap().value).unwrap()
}

fn reconstruct(curve: &Curve, seed: u64) -> Result<Reconstruction> {
    rational::reconstruct(curve, &mut Control::new(seed))
}

/// Goes from a map to its curve and back. Gives the answer, and the place of the map in it.
fn round_trip(map: &PlanarMap, seed: u64) -> (Reconstruction, usize) {
    let found = reconstruct(&map.branching_curve(&mut Control::new(seed)).unwrap(), seed).unwrap();
    let place = found.maps.iter().position(|found| families::are_equivalent(found, map));
    (found, place.unwrap_or_else(|| panic!("{} is missing", text::print::map(map.forms()))))
}
