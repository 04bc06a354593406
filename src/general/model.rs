//! The kinds of map that can have a given factor in their branching curve.
//!
//! A model names the source, and the class of the component R of the ramification curve that goes
//! birationally to the factor. By adjunction the canonical class K of R, less any multiple of the
//! class H of a line, is then a known linear system of the source.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomial_count;

/// With more base points, cubics no longer show the plane in their osculating spaces.
pub(super) const MOST_BASE_POINTS_OF_CUBICS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// Forms of a degree through simple base points. The `system` is of forms too.
    Plane { degree: usize, base_points: usize, system: usize },
    /// Polynomials of a bidegree. If the curve has other factors, the border at infinity of a
    /// polynomial patch may be one, and so it has to stay in view.
    Patch { bidegree: [usize; 2], keeps_border: bool },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    pub shape: Shape,
    /// The degree of R in the plane.
    pub curve_degree: usize,
    /// The arithmetic genus of R.
    pub genus: usize,
    /// The smallest system K − jH that is used is cut by forms of this degree on the factor.
    pub form_degree: usize,
    /// Its dimension. If that is 1, the class is trivial.
    pub dimension: usize,
    /// The degree of the whole branching curve.
    pub whole_degree: usize,
}

impl Model {
    /// The dimension of the system H, from which the map takes its three sections.
    pub fn sections(&self) -> usize {
        match self.shape {
            Shape::Plane { degree, base_points, .. } => monomial_count(degree) - base_points,
            Shape::Patch { bidegree: [a, b], .. } => (a + 1) * (b + 1),
        }
    }

    /// Whether the source is found from the system H, and not from the smallest one.
    pub fn needs_h(&self) -> bool {
        self.dimension == 1 || matches!(self.shape, Shape::Patch { .. })
    }

    /// The models for a factor of degree `n` of a curve of degree `given`.
    pub fn all(n: usize, given: usize) -> Fallible<Buffer<Self>> {
        /// The search has one limit for all models, which those of higher degrees would only use up.
        const MOST_DEGREE: usize = 16;
        let mut models = Buffer::new();
        for d in 2..=MOST_DEGREE {
            models.extend(Self::without_base_points(d, n))?;
            models.extend(Self::with_base_points(d, n))?;
            for a in 2..=d / 2 {
                models.extend(Self::patch([a, d - a], 3, n, given))?;
                models.extend(Self::patch([a, d - a], 2, n, given))?;
            }
        }
        models.retain(|model| model.whole_degree >= given);
        Ok(models)
    }

    /// R has the degree e = n / d, and K is the class of the forms of degree e − 3.
    fn without_base_points(d: usize, n: usize) -> Option<Self> {
        let e = n / d;
        // On a smaller R the equations for the map have too many solutions.
        if e * d != n || e > 3 * d - 3 || (e < 4 && (d, e) != (2, 2)) {
            return None;
        }
        let (system, form_degree) = ((e + d - 3) % d, n - 2 - (e + d - 3) / d);
        Some(Self {
            shape: Shape::Plane { degree: d, base_points: 0, system },
            curve_degree: e,
            genus: (e - 1) * (e - 2) / 2,
            form_degree,
            dimension: monomial_count(system),
            whole_degree: 3 * d * (d - 1),
        })
    }

    /// R is the whole Jacobian, with a node at each base point. K − H is the class of all forms of
    /// degree 2d − 6.
    fn with_base_points(d: usize, n: usize) -> Option<Self> {
        let (e, system) = (3 * d - 3, (2 * d).checked_sub(6)?);
        let base_points = (d * e).checked_sub(n).filter(|lost| lost % 2 == 0)? / 2;
        let most = if d == 3 { MOST_BASE_POINTS_OF_CUBICS } else { monomial_count(d) - 3 };
        (1..=most).contains(&base_points).then(|| Self {
            shape: Shape::Plane { degree: d, base_points, system },
            curve_degree: e,
            genus: (e - 1) * (e - 2) / 2 - base_points,
            form_degree: n - 4,
            dimension: monomial_count(system),
            whole_degree: n,
        })
    }

    /// `moving` of the three polynomials are not constant. Each takes one from the bidegree of R,
    /// but for the first, and K is the class of the bidegree that is 2 less.
    fn patch(bidegree: [usize; 2], moving: usize, n: usize, given: usize) -> Option<Self> {
        let ([a, b], [e, f]) = (bidegree, bidegree.map(|m| moving * m - (moving - 1)));
        let shift = ((e - 2) / a).min((f - 2) / b);
        (n == e * b + f * a).then(|| Self {
            shape: Shape::Patch { bidegree, keeps_border: given > n },
            curve_degree: e + f,
            genus: (e - 1) * (f - 1),
            form_degree: n - 3 - shift,
            dimension: (e - 1 - shift * a) * (f - 1 - shift * b),
            whole_degree: 6 * a * b - 2 * (a + b),
        })
    }
}
