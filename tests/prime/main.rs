//! Reconstruction over prime fields, through the Rust API.

mod cases;
#[cfg(feature = "cli")]
mod command;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod limits_and_files;
#[cfg(feature = "cli")]
#[path = "../support/program.rs"]
mod program;
mod properties;
mod stages;
mod traces;
mod verdicts;

use planarmap::text::{self, ReadOptions};
use planarmap::{Control, Curve, Field, PlanarMap};

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn curve(equation: impl AsRef<[u8]>, prime: u64) -> Curve {
    let field = Field::new(prime).unwrap();
    let form = text::read_curve(equation.as_ref(), field, &ReadOptions::default()).unwrap().value;
    Curve::new(field, form).unwrap()
}

fn map(forms: impl AsRef<[u8]>, prime: u64) -> PlanarMap {
    let field = Field::new(prime).unwrap();
    let forms = text::read_map(forms.as_ref(), field, &ReadOptions::default()).unwrap().value;
    PlanarMap::new(field, forms).unwrap()
}

fn generic_map(prime: u64, d: usize, control: &mut Control) -> PlanarMap {
    let field = Field::new(prime).unwrap();
    loop {
        let map = PlanarMap::random(field, d, control.random()).unwrap();
        if map.is_generic(control).unwrap() {
            return map;
        }
    }
}
