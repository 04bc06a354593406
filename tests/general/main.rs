//! Maps that are not generic.

mod cases;
#[cfg(feature = "cli")]
mod command;
mod equivalence;
mod families;
mod limits;
mod planted;
#[cfg(feature = "cli")]
#[path = "../support/program.rs"]
mod program;
#[cfg(feature = "rational")]
mod rationals;

use planarmap::text::{self, ReadOptions};
use planarmap::{Curve, Field, PlanarMap};

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn curve(equation: &str, prime: u64) -> Curve {
    let field = Field::new(prime).unwrap();
    let parsed = text::read_curve(equation.as_bytes(), field, &ReadOptions::default());
    Curve::new(field, parsed.unwrap().value).unwrap()
}

fn map(forms: &str, prime: u64) -> PlanarMap {
    let field = Field::new(prime).unwrap();
    let parsed = text::read_map(forms.as_bytes(), field, &ReadOptions::default());
    PlanarMap::new(field, parsed.unwrap().value).unwrap()
}

fn are_equal(a: &Curve, b: &Curve) -> bool {
    a.equation().ratio(a.field(), b.equation()).is_some()
}

/// The names, without their ending, of the curves in a folder of cases.
fn curves_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("{}/tests/cases/{folder}", env!("CARGO_MANIFEST_DIR")));
    let names = entries.unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter_map(|name| Some(format!("{folder}/{}", name.strip_suffix(".curve")?))).collect()
}
