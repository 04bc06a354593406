//! Takes the branching curve of a random cubic map modulo 32003, and gets the map back from it.
//!
//! `cargo run --release --example prime`

use planarmap::text::print;
use planarmap::{Control, Field, PlanarMap, reconstruct};

fn main() -> planarmap::Result<()> {
    let control = &mut Control::default();
    let original = PlanarMap::random(Field::new(32003)?, 3, control.random())?;
    let curve = original.branching_curve(control)?;
    println!("# from a curve of degree {}", curve.degree());

    // The curve fixes the map only up to a change of the source's coordinates.
    let map = &reconstruct(&curve, control)?.maps[0];
    assert!(map.is_right_equivalent(&original)?);
    println!("{}", print::map(map.forms()));
    Ok(())
}
