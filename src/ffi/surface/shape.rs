//! Surfaces in space.

use super::camera::pm_camera;
use super::domain::{domain_of, pm_domain};
use crate::error::{Result, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::contour::map::pm_real_map;
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{array, bytes, fill, output_array, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::surface::Surface;
use crate::text::{print_surface, read_surface};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A bounded surface: four polynomials X, Y, Z, W in s, t, u on a domain, where W has no zero.
/// A source point goes to (X/W, Y/W, Z/W).
pub struct pm_surface(pub(super) Surface);

/// Makes a surface from `4 * pm_domain_coefficient_count(domain, degree)` coefficients: those of
/// X, then Y, Z and W. Their monomials are in descending lexicographic order. On the square these
/// are s^i t^j with i, j <= degree, and on the sphere s^i t^j u^k with k <= 1 and i + j + k <= degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_new(
    domain: pm_domain,
    degree: usize,
    coefficients: *const f64,
    count: usize,
    surface: Option<&mut MaybeUninit<Box<pm_surface>>>,
) -> pm_status {
    create(surface, "surface", || {
        // SAFETY: the caller gives an array of this length.
        let coefficients = unsafe { array(coefficients, count, "coefficients") }?;
        Surface::from_coefficients(domain_of(domain)?, degree, coefficients).map(pm_surface)
    })
}

/// Makes a Bezier patch from `count` numbers, as `pm_surface_control_net` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_from_control_net(
    domain: pm_domain,
    degree: usize,
    net: *const f64,
    count: usize,
    surface: Option<&mut MaybeUninit<Box<pm_surface>>>,
) -> pm_status {
    create(surface, "surface", || {
        // SAFETY: the caller gives an array of this length.
        let (points, []) = unsafe { array(net, count, "net") }?.as_chunks() else {
            return Err(error!(InvalidInput, "wrong length: `net` needs 4 numbers for each point"));
        };
        Surface::from_control_net(domain_of(domain)?, degree, points).map(pm_surface)
    })
}

/// Reads a surface: a line such as "# domain: triangle", then X, Y, Z and W on a line each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_parse(
    text: *const c_char,
    length: usize,
    options: *const pm_options,
    surface: Option<&mut MaybeUninit<Box<pm_surface>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text, and gives NULL or initialised options.
    create(surface, "surface", || unsafe {
        let text = bytes(text, length, "text")?;
        with_options(options, |control| read_surface(text, None, control)).map(pm_surface)
    })
}

/// Frees a surface.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_free(surface: Option<Box<pm_surface>>) {
    drop(surface);
}

/// The domain. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_domain(surface: Option<&pm_surface>) -> pm_domain {
    surface.map_or(0, |surface| surface.0.domain() as pm_domain)
}

/// The degree; on the square, that in each variable. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_degree(surface: Option<&pm_surface>) -> usize {
    surface.map_or(0, |surface| surface.0.degree())
}

/// Prints the surface as `pm_surface_parse` reads it, with all its digits.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_print(
    surface: Option<&pm_surface>,
    string: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(string, "string", || pm_string::of(print_surface(&required(surface, "surface")?.0)?))
}

/// Writes the numbers that `find` gives for a surface. `needed` tells how many they are.
///
/// # Safety
/// Unless NULL, `out` has room for `count` numbers.
unsafe fn give_numbers<T: IntoIterator<Item = f64>>(
    surface: Option<&pm_surface>,
    (out, count, name): (*mut f64, usize, &str),
    needed: fn(&Surface) -> usize,
    find: impl FnOnce(&Surface) -> Result<T>,
) -> pm_status {
    guard(|| {
        let surface = &required(surface, "surface")?.0;
        // SAFETY: promised by the caller.
        fill(unsafe { output_array(out, count, needed(surface), name) }?, find(surface)?);
        Ok(())
    })
}

fn coefficient_count(surface: &Surface) -> usize {
    4 * surface.domain().coefficient_count(surface.degree())
}

/// Copies the coefficients, as `pm_surface_new` takes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_coefficients(
    surface: Option<&pm_surface>,
    coefficients: *mut f64,
    count: usize,
) -> pm_status {
    let out = (coefficients, count, "coefficients");
    // SAFETY: the caller gives an array of this length.
    unsafe { give_numbers(surface, out, coefficient_count, Surface::coefficients) }
}

/// Copies a patch's `pm_domain_coefficient_count(domain, degree)` control points, each as x, y, z
/// and a weight. On the triangle they are in the order of the monomials; on the square they run
/// row by row, with t fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_control_net(
    surface: Option<&pm_surface>,
    net: *mut f64,
    count: usize,
) -> pm_status {
    let numbers = |surface: &Surface| Ok(surface.control_net()?.into_iter().flatten());
    // SAFETY: the caller gives an array of this length.
    unsafe { give_numbers(surface, (net, count, "net"), coefficient_count, numbers) }
}

/// Writes the 3 coordinates of the point at (s, t, u). On the square, u is not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_evaluate(
    surface: Option<&pm_surface>,
    s: f64,
    t: f64,
    u: f64,
    point: *mut f64,
) -> pm_status {
    // SAFETY: the caller gives room for a point.
    unsafe {
        give_numbers(surface, (point, 3, "point"), |_| 3, |surface| surface.evaluate([s, t, u]))
    }
}

/// Writes the 3 coordinates of the unit normal at (s, t, u), or zeros where there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_normal(
    surface: Option<&pm_surface>,
    s: f64,
    t: f64,
    u: f64,
    normal: *mut f64,
) -> pm_status {
    // SAFETY: the caller gives room for a vector.
    unsafe {
        give_numbers(surface, (normal, 3, "normal"), |_| 3, |surface| surface.normal([s, t, u]))
    }
}

/// Makes the planar map that a camera has of a surface on the plane or the triangle. It gives the
/// pixels of the camera's matrix, without the lens's distortion.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_real_map(
    surface: Option<&pm_surface>,
    camera: Option<&pm_camera>,
    map: Option<&mut MaybeUninit<Box<pm_real_map>>>,
) -> pm_status {
    create(map, "map", || {
        required(surface, "surface")?.0.real_map(&required(camera, "camera")?.0).map(pm_real_map)
    })
}
