//! The domains of surfaces.

use crate::error::{Result, error};
use crate::surface::Domain;

/// What a surface is parametrised over.
pub type pm_domain = i32;

/// The whole projective plane (s : t : u): closed surfaces such as Steiner's and Boy's.
pub const PM_DOMAIN_PLANE: pm_domain = 1;
/// The points (s : t : u) with s, t, u >= 0: Bezier triangles.
pub const PM_DOMAIN_TRIANGLE: pm_domain = 2;
/// The points (s, t) with both from 0 to 1: Bezier patches of bidegree (d, d).
pub const PM_DOMAIN_SQUARE: pm_domain = 3;
/// The points with s^2 + t^2 + u^2 = 1: everyday objects.
pub const PM_DOMAIN_SPHERE: pm_domain = 4;

const _: () = {
    assert!(PM_DOMAIN_PLANE == Domain::Plane as i32);
    assert!(PM_DOMAIN_TRIANGLE == Domain::Triangle as i32);
    assert!(PM_DOMAIN_SQUARE == Domain::Square as i32);
    assert!(PM_DOMAIN_SPHERE == Domain::Sphere as i32);
};

/// The domain of a number from C.
pub(in crate::ffi) fn domain_of(number: pm_domain) -> Result<Domain> {
    let found = Domain::ALL.into_iter().find(|&domain| domain as pm_domain == number);
    found.ok_or_else(|| error!(InvalidInput, "the domain {number} is no PM_DOMAIN_ constant"))
}

/// The number of coefficients of each of X, Y, Z and W. 0 for an unknown domain.
#[unsafe(no_mangle)]
pub extern "C" fn pm_domain_coefficient_count(domain: pm_domain, degree: usize) -> usize {
    domain_of(domain).map_or(0, |domain| domain.coefficient_count(degree))
}
