//! The readers and printers, through the library and the command line.

#![cfg(all(feature = "std", feature = "rational"))]

mod cancelling;
mod coefficients;
#[cfg(feature = "cli")]
mod command;
mod layouts;
mod limits;
mod maps;
#[cfg(feature = "cli")]
mod options;
mod points;
#[cfg(feature = "cli")]
#[path = "../support/program.rs"]
mod program;
mod programs;
mod properties;
mod refusals;
mod released;
#[cfg(feature = "cli")]
mod reports;
#[cfg(feature = "cli")]
mod scripts;
mod spellings;
mod systems;

use planarmap::control::Random;
use planarmap::text::{Rationals, ReadOptions, print, read_curve};
use planarmap::{Error, Field, Status};

/// The branching curve of (s^2+t*u : t^2+s*u : u^2+s*t).
const S: &str =
    "27*(x^6+y^6+z^6)+446*(x^3*y^3+y^3*z^3+x^3*z^3)-450*x*y*z*(x^3+y^3+z^3)-85*x^2*y^2*z^2";
const S_EXPANDED: &str = "27*x^6-450*x^4*y*z+446*x^3*y^3+446*x^3*z^3-85*x^2*y^2*z^2-450*x*y^4*z\
                          -450*x*y*z^4+27*y^6+446*y^3*z^3+27*z^6";

fn field(prime: u64) -> Field {
    Field::new(prime).unwrap()
}

fn options() -> ReadOptions<'static> {
    ReadOptions::default()
}

/// The curve over the rationals, as it is printed.
fn curve(text: impl AsRef<[u8]>) -> Result<String, Error> {
    read_curve(text.as_ref(), Rationals, &options())
        .map(|read| print::curve(&read.value).to_string())
}

/// Checks every case before it fails, so that one run shows all that are wrong.
#[track_caller]
fn check_all<C: std::fmt::Debug>(
    cases: impl IntoIterator<Item = C>,
    check: impl Fn(&C) -> Result<(), String>,
) {
    let wrong = cases.into_iter().filter_map(|case| {
        Some(format!("{:.300}\n    {}", format!("{case:?}"), check(&case).err()?))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn is(result: Result<String, Error>, expected: &str) -> Result<(), String> {
    match result {
        Ok(text) if text == expected => Ok(()),
        other => Err(format!("gave {other:?}")),
    }
}

/// Whether the result is a refusal with this status, whose message names the cause.
fn refused<T: std::fmt::Debug>(
    result: Result<T, Error>,
    status: Status,
    cause: &str,
) -> Result<(), String> {
    match result {
        Err(error) if error.status() == status && error.message().contains(cause) => Ok(()),
        other => Err(format!("gave {:.400}", format!("{other:?}"))),
    }
}

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.below(items.len() as u64) as usize]
}

fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
