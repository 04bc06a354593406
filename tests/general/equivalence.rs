//! Whether two maps differ only by a change of the source, also with base points and on patches.
//! It shares nothing with the library but polynomials and matrices.

use planarmap::control::Random;
use planarmap::general::Source;
use planarmap::linalg::Matrix;
use planarmap::poly::Poly;
use planarmap::{Field, Form, PlanarMap};

type Point = [u64; 2];

/// A change that fits by chance passes each further point with a probability of about 1 / p.
const TEST_POINTS: usize = 8;

pub fn are_equivalent(planted: &PlanarMap, found: &PlanarMap, source: Source) -> bool {
    let random = &mut Random::new(1);
    // A preimage can lie at infinity.
    planted.degree() == found.degree() && (0..3).any(|_| has_change(planted, found, source, random))
}

/// Tries each change that takes a frame of points to preimages of their images.
fn has_change(planted: &PlanarMap, found: &PlanarMap, source: Source, random: &mut Random) -> bool {
    let (field, is_patch) = (planted.field(), matches!(source, Source::Patch(_)));
    let value = |map: &PlanarMap, [s, t]: Point| map.evaluate([s, t, 1]).unwrap();
    let mut points =
        |count| (0..count).map(|_| [0; 2].map(|_| field.random(random))).collect::<Vec<_>>();
    let (frame, tests) = (points(if is_patch { 3 } else { 4 }), points(TEST_POINTS));
    let mut choices = vec![Vec::new()];
    for &point in &frame {
        let options = preimages(found, value(planted, point));
        let longer = |start: &Vec<Point>| {
            options.iter().map(|&last| [start, &[last][..]].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(longer).collect();
    }
    let fits = |change: &dyn Fn(Point) -> Option<Point>| {
        tests.iter().all(|&point| {
            let Some(moved) = change(point) else { return false };
            let values = [value(planted, point), value(found, moved)];
            Matrix::from_fn(2, 3, |i, j| values[i][j]).unwrap().echelon(field).unwrap().rank() == 1
        })
    };
    choices.iter().any(|images| {
        let on_axes = |point: Point, from: &[usize], to: &[usize]| {
            let pick =
                |point: &Point, axes: &[usize]| axes.iter().map(|&k| point[k]).collect::<Vec<_>>();
            let [frame, images] = [(&frame, from), (images, to)].map(|(points, axes)| {
                points.iter().map(|point| pick(point, axes)).collect::<Vec<_>>()
            });
            projectivity(field, &frame, &images, &pick(&point, from))
        };
        if !is_patch {
            return fits(&|point| on_axes(point, &[0, 1], &[0, 1])?.try_into().ok());
        }
        let rulings = |first: usize| {
            fits(&|point| {
                Some([on_axes(point, &[first], &[0])?[0], on_axes(point, &[1 - first], &[1])?[0]])
            })
        };
        rulings(0) || rulings(1)
    })
}

/// The image of a point under the projective map that takes one frame to another.
fn projectivity(
    field: &Field,
    from: &[Vec<u64>],
    to: &[Vec<u64>],
    point: &[u64],
) -> Option<Vec<u64>> {
    let (size, lift) = (from.len() - 1, |point: &[u64]| [point, &[1]].concat());
    let basis = |frame: &[Vec<u64>]| {
        let rows = Matrix::from_fn(size, size, |i, j| lift(&frame[i])[j]).unwrap();
        let scales =
            rows.inverse(field).unwrap()?.combine_rows(field, &lift(&frame[size])).unwrap();
        Matrix::from_fn(size, size, |i, j| field.mul(scales[i], rows[(i, j)])).ok()
    };
    let change = basis(from)?.inverse(field).unwrap()?.mul(field, &basis(to)?).unwrap();
    let image = change.combine_rows(field, &lift(point)).unwrap();
    Some(image[..size - 1].iter().map(|&c| field.div(c, image[size - 1])).collect())
}

/// The affine preimages over the field, from the roots of a resultant.
fn preimages(map: &PlanarMap, image: [u64; 3]) -> Vec<Point> {
    let (field, d) = (map.field(), map.degree());
    let pair = [0, 1].map(|i| {
        let mut form = map.forms()[i].try_clone().unwrap();
        form.add_multiple(field, field.neg(field.div(image[i], image[2])), &map.forms()[2]);
        form
    });
    let in_t = |form: &Form, s: u64| {
        let mut line = vec![0; d + 1];
        form.terms().for_each(|([i, j, _], &c)| {
            line[j] = field.mul_add(c, field.pow(s, i as u64), line[j])
        });
        Poly::from_slice(&line).unwrap()
    };
    let m = pair[0].terms().filter(|term| *term.1 != 0).map(|([_, j, _], _)| j).max().unwrap();
    let resultant = |s: u64| {
        let lines = pair.each_ref().map(|form| in_t(form, s));
        let entry =
            |i: usize, j: usize| j.checked_sub(i % m).map_or(0, |k| lines[i / m].coefficient(k));
        Matrix::from_fn(2 * m, 2 * m, entry).unwrap().determinant(field).unwrap()
    };
    let count = d * d + 1;
    let entry = |s, j| if j < count { field.pow(s as u64, j as u64) } else { resultant(s as u64) };
    let solution =
        Matrix::from_fn(count, count + 1, entry).unwrap().solve_augmented(field).unwrap();
    let mut points = Vec::new();
    for s in Poly::from_slice(solution.unwrap().entries()).unwrap().roots(field).unwrap() {
        let common = in_t(&pair[0], s).gcd(field, &in_t(&pair[1], s)).unwrap();
        points.extend(common.roots(field).unwrap().into_iter().map(|t| [s, t]));
    }
    points.retain(|&[s, t]| map.evaluate([s, t, 1]).unwrap() != [0; 3]);
    points
}
