//! For d = 3, the 27 quadrics of the surface among the 28 of the curve, from two points of it.
//!
//! The curve is smooth and the last quadric cuts it out of the surface. So a quadric that is
//! singular at a point of the curve is one of the 27, and vanishes on the tangent plane there. As a
//! rule that determines the tangent plane at the first point, and the 27 are those tangent to it.

use super::{Quadrics, pairs};
use crate::linalg::Matrix;
use crate::memory::Fallible;

/// The quadrics of the surface, if the points and the curve's direction at the first determine them.
pub(super) fn tangent_to_plane(
    quadrics: &Quadrics,
    points: [&[u64]; 2],
    direction: &[u64],
) -> Fallible<Option<Quadrics>> {
    let (field, basis) = (&quadrics.field, quadrics.basis()?);
    // Row k is the gradient of quadric k.
    let gradients = |point: &[u64]| {
        let mut of_monomials = Matrix::zero(basis.width(), point.len())?;
        for (k, (i, j)) in pairs(point.len()).enumerate() {
            of_monomials[(k, i)] = point[j];
            of_monomials[(k, j)] = field.add(of_monomials[(k, j)], point[i]);
        }
        basis.mul(field, &of_monomials)
    };
    let at_first = gradients(points[0])?;
    let mut equations = at_first.relations(field)?.mul(field, &gradients(direction)?)?;
    equations.extend(gradients(points[1])?.relations(field)?.mul(field, &at_first)?.rows())?;
    let plane = equations.kernel(field)?;
    if plane.height() != 3 {
        return Ok(None);
    }
    let fewer = quadrics.where_zero(&plane.mul(field, &at_first.transpose()?)?)?;
    Ok((fewer.dimension() + 1 == quadrics.dimension()).then_some(fewer))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::{Field, Form};
    use std::vec::Vec;

    #[test]
    fn the_quadrics_of_a_planted_surface_come_back() {
        let random = &mut Random::new(1);
        for field in Field::samples().filter(|field| field.prime() > 1 << 20) {
            let mut form = |degree| Form::from_fn(degree, |_| field.random(random)).unwrap();
            let (cubics, mut sextic) = ([3; 10].map(&mut form), form(6));
            // It passes through (1 : 0 : 0), and through (0 : 0 : 1) in the direction of that.
            (sextic[[6, 0, 0]], sextic[[0, 0, 6]], sextic[[1, 0, 5]]) = (0, 0, 0);
            let products: Vec<_> =
                pairs(10).map(|(i, j)| cubics[i].mul(&field, &cubics[j]).unwrap()).collect();
            let mut products =
                Matrix::from_rows(28, products.iter().map(Form::coefficients)).unwrap();
            let quadrics = |products: &Matrix| {
                Quadrics::spanned_by(field, 10, products.relations(&field).unwrap())
            };
            let of_surface = quadrics(&products).unwrap();
            let curve = Matrix::from_rows(28, [sextic.coefficients()]).unwrap().echelon(&field);
            curve.unwrap().reduce(&field, &mut products).unwrap();
            let [first, second, direction] = [[0, 0, 3], [3, 0, 0], [1, 0, 2]]
                .map(|monomial| cubics.each_ref().map(|cubic| cubic[monomial]));
            let found =
                tangent_to_plane(&quadrics(&products).unwrap(), [&first, &second], &direction);
            assert_eq!(found, Ok(Some(of_surface)));
        }
    }
}
