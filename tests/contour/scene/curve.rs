//! The branching curve of a scene, computed exactly and then rounded.

use super::map::Map;
use super::{SIZE, Scene, TO_UNITS};
use planarmap::contour::RealMap;
use planarmap::poly::form::triple;
use planarmap::rational::PlanarMap;
use planarmap::text::{ReadOptions, Reals, print, read_curve};
use planarmap::{Control, Form};

/// The equation with this many significant digits, in coordinates where the image spans −1 to 1.
pub fn branching_curve(scene: &Scene, digits: usize) -> Form<f64> {
    let map = scene.map.followed_by(&TO_UNITS).to_library();
    let largest =
        map.forms().iter().flat_map(Form::coefficients).fold(0.0, |m: f64, c| m.max(c.abs()));
    let integers =
        triple(|k| map.forms()[k].map(|c| ((c / largest * 1e12) as i64).into())).unwrap();
    let exact = PlanarMap::new(integers).unwrap().branching_curve(&mut Control::default()).unwrap();
    let text = print::curve(exact.equation()).to_string();
    let curve = read_curve(text.as_bytes(), Reals, &ReadOptions::default()).unwrap().value;
    curve.map(|c| format!("{c:.*e}", digits - 1).parse().unwrap()).unwrap()
}

/// Maps to the coordinates of that equation, as maps to pixels.
pub fn in_pixels(maps: &[RealMap]) -> Vec<RealMap> {
    let half = 0.5 * SIZE;
    let to_pixels = [[half, 0.0, half], [0.0, half, half], [0.0, 0.0, 1.0]];
    maps.iter().map(|map| Map::from_library(map).followed_by(&to_pixels).to_library()).collect()
}
