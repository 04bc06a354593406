//! The Veronese surface and its parametrization, between ideals and the linear algebra of
//! [`veronese`](crate::veronese).

use super::points::{SLICES, point_of_slices};
use crate::control::{Control, Stage};
use crate::error::{Error, Result, error, no_map};
use crate::groebner::Ideal;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::sparse::{Polynomial, Ring, degree};
use crate::veronese::{Parametrization, Quadrics, Surface, pairs};

/// The ideal of the one Veronese surface through the linear normalization of a branching curve,
/// given by a basis of its quadrics.
///
/// For d = 3, in 10 variables, these are the 27 of the curve's 28 quadrics that occur in linear
/// syzygies. For d >= 4 they are all quadrics of the curve.
pub fn veronese_surface(normalization: &Ideal, control: &mut Control) -> Result<Ideal> {
    control.report(Stage::VeroneseSurface, 0, 1)?;
    let surface = Surface::through_curve(quadrics(normalization, control)?)?;
    let ideal = ideal_of(&surface, normalization.ring())?;
    require_surface(&ideal, &surface, control)?;
    Ok(ideal)
}

/// The ideal of the linear forms that vanish on a Veronese surface to at least the given order,
/// from 1 to d, at a point of it. Its generators are a basis of them.
pub fn osculating_space(
    surface: &Ideal,
    point: &[u64],
    order: usize,
    control: &mut Control,
) -> Result<Ideal> {
    let (ring, surface) = (surface.ring(), surface_of(surface, control)?);
    let spaces = surface.osculating_spaces(point, control)?;
    let forms = spaces.of_order(order).ok_or_else(|| {
        error!(InvalidInput, "the order {order} is not between 1 and d = {}", surface.degree())
    })?;
    let linear = |row: &[u64]| Polynomial::linear(ring, row.iter().copied());
    Ideal::new(ring, Buffer::try_collect(forms.rows().map(linear))?)
}

/// Forms of degree d in s, t, u, one for each variable, that map the plane isomorphically onto a
/// Veronese surface. The result is checked against the ideal.
///
/// It is built from two distinct points of the surface. Without them, two are searched for.
pub fn parametrize(
    surface: &Ideal,
    points: Option<[&[u64]; 2]>,
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let (ring, surface) = (surface.ring(), surface_of(surface, control)?);
    let parametrization = match points {
        Some(points) => surface.parametrize(points, control)?,
        None => parametrize_at_found_points(&surface, ring, control)?,
    };
    let forms = parametrization.forms().iter();
    Buffer::try_collect(forms.map(|form| Polynomial::from_form(*ring.field(), form)))
}

pub(super) fn parametrize_at_found_points(
    surface: &Surface,
    ring: Ring,
    control: &mut Control,
) -> Result<Parametrization> {
    let ideal = ideal_of(surface, ring.graded(ring.variables())?)?;
    require_surface(&ideal, surface, control)?;
    let undecided =
        || error!(Undecided, "{SLICES} random slices of the surface gave no two points");
    let first = point_of_slices(&ideal, 3, control)?.ok_or_else(undecided)?;
    for _ in 0..SLICES {
        let second = point_of_slices(&ideal, 3, control)?.ok_or_else(undecided)?;
        if second != first {
            return surface.parametrize([&first, &second], control);
        }
    }
    Err(undecided())
}

pub(super) fn not_veronese(why: &str) -> Error {
    no_map!(NoVeroneseSurface, "the ideal does not lead to a Veronese surface: {why}")
}

/// Fails unless the quadrics of `surface`, which generate `ideal`, cut out a surface of degree d^2.
fn require_surface(ideal: &Ideal, surface: &Surface, control: &mut Control) -> Result<()> {
    let series = ideal.hilbert_series(control)?;
    if (series.dimension(), series.degree()) != (Some(3), surface.degree().pow(2) as u64) {
        return Err(not_veronese("its quadrics have the wrong dimension or degree"));
    }
    Ok(())
}

/// The surface of an ideal that quadrics generate.
fn surface_of(ideal: &Ideal, control: &mut Control) -> Result<Surface> {
    let surface = Surface::new(quadrics(ideal, control)?)?;
    let has_others = ideal.generators().iter().any(|generator| generator.degree() > Some(2));
    if has_others && !ideal_of(&surface, ideal.ring())?.contains(ideal, control)? {
        return Err(not_veronese("its quadrics do not generate it"));
    }
    Ok(surface)
}

/// The quadrics of a homogeneous ideal without linear forms.
pub(super) fn quadrics(ideal: &Ideal, control: &mut Control) -> Result<Quadrics> {
    ideal.ring().field().require_five_elements()?;
    let ideal = ideal.homogeneous("a Veronese surface", control)?;
    let count = ideal.ring().variables();
    let places = Buffer::collect(pairs(count))?;
    let mut matrix = Matrix::empty(places.len());
    let mut row = Buffer::filled(places.len(), 0)?;
    for generator in ideal.generators().iter().filter(|g| matches!(g.degree(), Some(0..=2))) {
        row.fill(0);
        for (coefficient, monomial) in generator.terms() {
            let used = || (0..count).filter(|&variable| monomial[variable] != 0);
            let pair = used().next().zip(used().next_back()).filter(|_| degree(monomial) == 2);
            let place = pair.and_then(|pair| places.binary_search(&pair).ok());
            row[place.ok_or_else(|| not_veronese("it contains a linear form"))?] = coefficient;
        }
        matrix.push_row(&row)?;
    }
    Quadrics::spanned_by(*ideal.ring().field(), count, matrix)
}

fn ideal_of(surface: &Surface, ring: Ring) -> Result<Ideal> {
    let count = ring.variables();
    let product = |(i, j)| {
        (0..count).map(move |variable| u16::from(variable == i) + u16::from(variable == j))
    };
    let monomials = Buffer::collect(pairs(count).flat_map(product))?;
    let quadric = |row: &[u64]| {
        Polynomial::from_terms(ring, row.iter().copied().zip(monomials.chunks(count)))
    };
    Ideal::new(ring, Buffer::try_collect(surface.quadrics().basis()?.rows().map(quadric))?)
}
