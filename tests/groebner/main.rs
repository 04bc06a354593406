//! Gröbner bases, operations on ideals and the paper's algorithms, through the Rust API.

#[cfg(feature = "rational")]
mod characteristics;
#[cfg(feature = "cli")]
mod command;
mod edges;
mod methods;
mod paper;
#[cfg(feature = "cli")]
#[path = "../support/program.rs"]
mod program;
mod singular;
mod sparse;

use planarmap::groebner::Ideal;
use planarmap::poly::sparse::{Order, Polynomial, Ring};
use planarmap::text::{self, print};
use planarmap::{Control, Field};

const NAMES: [&str; 8] = ["x", "y", "z", "w", "a", "b", "c", "d"];

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn ring(prime: u64, variables: usize) -> Ring {
    Ring::new(Field::new(prime).unwrap(), variables, Order::Grevlex).unwrap()
}

fn polynomials(ring: Ring, list: &str) -> Vec<Polynomial> {
    let names = &NAMES[..ring.variables()];
    text::read_polynomials(list.as_bytes(), ring, names).unwrap().into_iter().collect()
}

fn ideal(ring: Ring, list: &str) -> Ideal {
    Ideal::new(ring, polynomials(ring, list)).unwrap()
}

fn system(name: &str) -> Ideal {
    let system =
        text::read_system(case(&format!("groebner/{name}.ms")).as_bytes(), Order::Grevlex).unwrap();
    Ideal::new(system.ring, system.polynomials).unwrap()
}

fn printed(list: &[Polynomial]) -> String {
    list.iter().map(|p| print::sparse(p, &NAMES).to_string()).collect::<Vec<_>>().join(",")
}

fn basis(ideal: &Ideal) -> Ideal {
    ideal.groebner_basis(&mut Control::default()).unwrap()
}

#[track_caller]
fn assert_same(a: &Ideal, b: &Ideal) {
    assert_eq!(printed(basis(a).generators()), printed(basis(b).generators()));
}
