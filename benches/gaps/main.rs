//! The longest time in which each C function cannot be cancelled, at the largest sizes of the manual.
//!
//! A call is cancelled after `--seconds N`, by default 10. `--only 'A|B'` keeps the cases whose name
//! holds one of the words. The stage is the number of the one that the gap followed.

// It calls the C API. Every pointer is valid for the length beside it.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]

#[path = "../common/mod.rs"]
mod common;
mod exact;
mod ideals;
mod real;
mod surfaces;
mod text;
mod watch;

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn main() {
    println!("{:<44} {:<28} {:>7} {:>5} {:>8}", "function", "case", "gap, ms", "stage", "all, ms");
    let gaps = &mut watch::Gaps::default();
    for area in [
        exact::prime,
        exact::rational,
        ideals::systems,
        ideals::paper,
        real::maps,
        real::opaque,
        real::equations,
        surfaces::sphere,
        text::readers,
        ideals::rational,
    ] {
        // SAFETY: see above.
        unsafe { area(gaps) };
    }
    gaps.conclude();
}
