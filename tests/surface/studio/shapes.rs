//! Random surfaces of each kind, written without the library's own bases.

use super::solid::{Point, Solid, cross, dot, length};
use planarmap::control::Random;
use planarmap::surface::Domain;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Steps of the true meshes. Their facets err by less than a tenth of a pixel.
const PATCH_STEPS: usize = 90;
const CLOSED_STEPS: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Triangle(usize),
    RationalTriangle(usize),
    Square(usize),
    /// A random closed quadratic surface.
    Steiner,
    Boy,
    /// A lumpy ball.
    Potato,
}

pub fn gaussian(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.unit()).ln()).sqrt() * (TAU * random.unit()).cos()
}

fn vector(random: &mut Random, sizes: Point) -> Point {
    sizes.map(|size| size * gaussian(random))
}

fn mix<const N: usize>(terms: impl IntoIterator<Item = (f64, [f64; N])>) -> [f64; N] {
    terms.into_iter().fold([0.0; N], |sum, (share, point)| from_fn(|k| sum[k] + share * point[k]))
}

/// How far inner control points are shaken when the degree rises to this one: most across the patch.
fn shake(degree: usize) -> Point {
    [0.15, 0.15, if degree == 2 { 0.7 } else { 0.4 }]
}

/// The net of a triangle has the point of the exponents (i, j, d − i − j) at `[i][j]`.
fn triangle(degree: usize, is_rational: bool, random: &mut Random) -> Solid {
    let mut corner =
        |x: f64, y: f64| mix([(1.0, [x, y, 0.0]), (1.0, vector(random, [0.15, 0.15, 0.0]))]);
    let mut net = vec![vec![corner(-0.5, -0.87), corner(-0.5, 0.87)], vec![corner(1.0, 0.0)]];
    for d in 2..=degree {
        let old =
            |i: usize, j: usize| net.get(i).and_then(|row| row.get(j)).copied().unwrap_or([0.0; 3]);
        let mut raised = |i: usize, j: usize| {
            let parts = [
                (i, old(i.wrapping_sub(1), j)),
                (j, old(i, j.wrapping_sub(1))),
                (d - i - j, old(i, j)),
            ];
            let is_corner = i == d || j == d || i + j == 0;
            let moved = (f64::from(!is_corner), vector(random, shake(d)));
            mix(parts
                .map(|(share, point)| (share as f64 / d as f64, point))
                .into_iter()
                .chain([moved]))
        };
        net = (0..=d).map(|i| (0..=d - i).map(|j| raised(i, j)).collect()).collect();
    }
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let mut terms = Vec::new();
    for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
        let ([x, y, z], powers) = (net[i][j], [i, j, degree - i - j]);
        let weight = if is_rational { (0.4 * gaussian(random)).exp() } else { 1.0 };
        terms.push((
            powers,
            weight / powers.map(factorial).iter().product::<f64>(),
            [x, y, z, 1.0],
        ));
    }
    Solid::from_fn(PATCH_STEPS, |a, b| {
        let source = [a, (1.0 - a) * b, (1.0 - a) * (1.0 - b)];
        let monomial =
            |powers: [usize; 3]| (0..3).map(|k| source[k].powi(powers[k] as i32)).product::<f64>();
        let [x, y, z, w] =
            mix(terms.iter().map(|&(powers, weight, point)| (weight * monomial(powers), point)));
        [x / w, y / w, z / w]
    })
}

/// De Casteljau's point of a Bézier curve.
fn on_curve(points: &[Point], at: f64) -> Point {
    let mut points = points.to_vec();
    while points.len() > 1 {
        points = points.windows(2).map(|pair| mix([(1.0 - at, pair[0]), (at, pair[1])])).collect();
    }
    points[0]
}

fn raise(curve: &[Point]) -> Vec<Point> {
    let (last, degree) = (curve.len() - 1, curve.len() as f64);
    let point = |i: usize| {
        mix([
            (i as f64 / degree, curve[i.saturating_sub(1)]),
            (1.0 - i as f64 / degree, curve[i.min(last)]),
        ])
    };
    (0..=curve.len()).map(point).collect()
}

fn square(degree: usize, random: &mut Random) -> Solid {
    let mut corner = |x: f64, y: f64| mix([(1.0, [x, y, 0.0]), (1.0, vector(random, [0.15; 3]))]);
    let mut net: Vec<Vec<Point>> =
        [-0.7, 0.7].map(|x| vec![corner(x, -0.7), corner(x, 0.7)]).into();
    for d in 2..=degree {
        let rows: Vec<_> = net.iter().map(|row| raise(row)).collect();
        net = (0..=d).map(|j| raise(&rows.iter().map(|row| row[j]).collect::<Vec<_>>())).collect();
        for (i, j) in
            (0..=d).flat_map(|i| (0..=d).map(move |j| (i, j))).filter(|(i, j)| i % d + j % d > 0)
        {
            net[i][j] = mix([(1.0, net[i][j]), (1.0, vector(random, shake(d)))]);
        }
    }
    Solid::from_fn(PATCH_STEPS, |s, t| {
        on_curve(&net.iter().map(|row| on_curve(row, t)).collect::<Vec<_>>(), s)
    })
}

/// The image of the unit sphere from its pole down to this angle.
fn closed(angle: f64, point: impl Fn(Point) -> Point) -> Solid {
    Solid::from_fn(CLOSED_STEPS, |a, b| {
        let ((sine, cosine), (y, x)) = ((angle * a).sin_cos(), (TAU * b).sin_cos());
        point([sine * x, sine * y, cosine])
    })
}

fn steiner(random: &mut Random) -> Solid {
    let terms: [Point; 6] = from_fn(|i| vector(random, [if i < 3 { 1.0 } else { 2f64.sqrt() }; 3]));
    closed(FRAC_PI_2, |[s, t, u]| {
        mix([s * s, t * t, u * u, s * t, s * u, t * u].into_iter().zip(terms))
    })
}

/// Apéry's parametrisation.
fn boy([x, y, z]: Point) -> Point {
    let (sum, first, second) = (x + y + z, z * x * (x * x - z * z), x * y * (y * y - x * x));
    [
        0.5 * (2.0 * x * x - y * y - z * z + 2.0 * y * z * (y * y - z * z) + first + second),
        0.75f64.sqrt() * (y * y - z * z - first + second),
        sum * (sum.powi(3) + 4.0 * (y - x) * (z - y) * (x - z)) / 8.0,
    ]
}

fn potato(random: &mut Random) -> Solid {
    let axes: Point = from_fn(|_| 0.6 + 0.4 * random.unit());
    let lumps: [Point; 4] = from_fn(|_| unit(vector(random, [1.0; 3])));
    closed(PI, |point| {
        let radius: f64 = 1.0
            + lumps.iter().map(|&lump| 0.25 * (4.0 * (dot(lump, point) - 1.0)).exp()).sum::<f64>();
        from_fn(|k| radius * axes[k] * point[k])
    })
}

fn unit(vector: Point) -> Point {
    vector.map(|x| x / length(vector))
}

impl Kind {
    pub fn domain(self) -> Domain {
        match self {
            Self::Triangle(_) | Self::RationalTriangle(_) => Domain::Triangle,
            Self::Square(_) => Domain::Square,
            Self::Steiner | Self::Boy => Domain::Plane,
            Self::Potato => Domain::Sphere,
        }
    }

    pub fn degree(self) -> Option<usize> {
        match self {
            Self::Triangle(degree) | Self::RationalTriangle(degree) | Self::Square(degree) => {
                Some(degree)
            }
            Self::Steiner => Some(2),
            Self::Boy => Some(4),
            Self::Potato => None,
        }
    }

    /// Turned at random, and scaled into the unit ball.
    pub fn make(self, random: &mut Random) -> Solid {
        let solid = match self {
            Self::Triangle(degree) => triangle(degree, false, random),
            Self::RationalTriangle(degree) => triangle(degree, true, random),
            Self::Square(degree) => square(degree, random),
            Self::Steiner => steiner(random),
            Self::Boy => closed(FRAC_PI_2, boy),
            Self::Potato => potato(random),
        };
        turned(&solid, random)
    }
}

/// Turned at random, and scaled into the unit ball.
pub fn turned(solid: &Solid, random: &mut Random) -> Solid {
    let first = unit(vector(random, [1.0; 3]));
    let second = unit(cross(first, vector(random, [1.0; 3])));
    solid.moved(|point| [first, second, cross(first, second)].map(|axis| dot(axis, point))).fitted()
}
