//! Exact curves in awkward coordinates, with their planted maps, for the tests and the benchmark.

use planarmap::contour::{RealMap, RealReconstruction};
use planarmap::control::Random;
use planarmap::poly::form::triple;
use planarmap::rational::{self, IBig, PlanarMap};
use planarmap::{Control, Field, Form};

/// The most points of a contour that are measured.
const POINTS: usize = 7;

/// A change of the image's coordinates.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    None,
    /// Axes scaled by up to 10⁸.
    Scaled,
    /// A scale of 100 to 900, about the centre (640, 360).
    Pixels,
    /// A scale of 20, about a centre 1000 to 3000 away.
    Corner,
    /// By 10 to 1000.
    Sheared,
    /// By 10⁴ to 10⁶.
    Moved,
    /// Axes scaled by 10¹⁵ to 10⁴⁰.
    Huge,
}

/// x becomes `scales[0]`·x + `shear`·y + `shift[0]`, and y becomes `scales[1]`·y + `shift[1]`.
struct Affine {
    scales: [IBig; 2],
    shear: IBig,
    shift: [IBig; 2],
}

impl Change {
    pub const ALL: [Self; 7] = [
        Self::None,
        Self::Scaled,
        Self::Pixels,
        Self::Corner,
        Self::Sheared,
        Self::Moved,
        Self::Huge,
    ];

    fn draw(self, random: &mut Random) -> Affine {
        let mut two = |low: u64, high: u64| [0; 2].map(|_| low + random.below(high - low + 1));
        let powers = |exponents: [u64; 2]| exponents.map(|e| IBig::from(10).pow(e as usize));
        let plain = |scale: u64, shear: u64, shift: [u64; 2]| Affine {
            scales: [scale.into(), scale.into()],
            shear: shear.into(),
            shift: shift.map(IBig::from),
        };
        match self {
            Self::None => plain(1, 0, [0; 2]),
            Self::Scaled => Affine { scales: powers(two(0, 8)), ..plain(1, 0, [0; 2]) },
            Self::Pixels => plain(two(100, 900)[0], 0, [640, 360]),
            Self::Corner => plain(20, 0, two(1000, 3000)),
            Self::Sheared => plain(1, two(10, 1000)[0], [0; 2]),
            Self::Moved => plain(1, 0, two(10_000, 1_000_000)),
            Self::Huge => Affine { scales: powers(two(15, 40)), ..plain(1, 0, [0; 2]) },
        }
    }
}

fn float(n: &IBig) -> f64 {
    n.to_f64().value()
}

/// A generic map with coefficients up to 12: dense, sparse or symmetric in turn.
fn planted(degree: usize, seed: u64, control: &mut Control<'_>) -> PlanarMap {
    let field = Field::new(1_000_003).unwrap();
    loop {
        let random = control.random();
        let mut coefficient = |_| match seed % 3 {
            1 if random.below(2) == 0 => IBig::ZERO,
            _ => IBig::from(random.below(25)) - 12,
        };
        let mut forms = triple(|_| Form::from_fn(degree, &mut coefficient)).unwrap();
        if seed % 3 == 2 {
            let turned =
                |k: usize, e: [usize; 3]| forms[0][[0, 1, 2].map(|v| e[(v + k) % 3])].clone();
            forms = triple(|k| Form::from_fn(degree, |e| turned(k, e))).unwrap();
        }
        if let Ok(map) = PlanarMap::new(forms)
            && map.modulo(&field).is_ok_and(|image| image.is_generic(control).unwrap())
        {
            return map;
        }
    }
}

pub struct Case {
    /// In the awkward coordinates.
    pub equation: Form<IBig>,
    change: Affine,
    /// The planted map and its equation before the change, and the number of its real maps.
    plain: (RealMap, Form<IBig>),
    count: usize,
}

impl Case {
    pub fn new(degree: usize, change: Change, seed: u64) -> Self {
        let control = &mut Control::new(seed + 1000 * change as u64);
        let (map, change) = (planted(degree, seed, control), change.draw(control.random()));
        let ([x, y, z], Affine { scales, shear, shift }) = (map.forms(), &change);
        let moved = triple(|k| {
            Form::from_fn(degree, |e| match k {
                0 => &scales[0] * &x[e] + shear * &y[e] + &shift[0] * &z[e],
                1 => &scales[1] * &y[e] + &shift[1] * &z[e],
                _ => z[e].clone(),
            })
        });
        let moved = PlanarMap::new(moved.unwrap()).unwrap().branching_curve(control).unwrap();
        let curve = map.branching_curve(control).unwrap();
        let has_three = degree == 2 && {
            let pencil = rational::reconstruct(&curve, control).unwrap().pencil.unwrap();
            let [q, p, ..] = pencil.polynomial();
            p.pow(3) * 4 + q.pow(2) * 27 < IBig::ZERO
        };
        let real = RealMap::new(triple(|k| map.forms()[k].map(float)).unwrap()).unwrap();
        Self {
            equation: moved.equation().try_clone().unwrap(),
            change,
            plain: (real, curve.equation().try_clone().unwrap()),
            count: if has_three { 3 } else { 1 },
        }
    }

    /// The equation with every coefficient rounded to this many decimal digits, and not exact.
    pub fn rounded(&self, digits: usize) -> Form<IBig> {
        let round = |c: &IBig| {
            let long = c * IBig::from(10).pow(digits + 10) / 7u8;
            let unit =
                IBig::from(10).pow((&long * long.signum()).to_string().len().max(digits) - digits);
            (&long + &unit * long.signum() / 2u8) / &unit * unit
        };
        self.equation.map(round).unwrap()
    }

    /// How far the contours found are from the planted one, in radians at the median of their
    /// points and with the change undone. Infinite for a wrong number of maps.
    pub fn error(&self, found: &RealReconstruction) -> f64 {
        let errors = found.maps.iter().map(|map| self.distance(map));
        errors.fold(if found.maps.len() == self.count { 0.0 } else { f64::INFINITY }, f64::max)
    }

    fn distance(&self, map: &RealMap) -> f64 {
        let ([x, y, z], Affine { scales, shear, shift }) = (map.forms(), &self.change);
        let y = |e| (y[e] - float(&shift[1]) * z[e]) / float(&scales[1]);
        let x = |e| (x[e] - float(shear) * y(e) - float(&shift[0]) * z[e]) / float(&scales[0]);
        let back = triple(|k| Form::from_fn(map.degree(), |e| [x(e), y(e), z[e]][k])).unwrap();
        let (planted, equation) = &self.plain;
        let window = planted.overview().unwrap();
        // The ends of a polyline are cut from chords.
        let points = |map: &RealMap| {
            let polylines = map.contour(&window, f64::MAX).unwrap();
            Vec::from_iter(polylines.iter().flat_map(|line| &line[1..line.len() - 1]).copied())
        };
        let found = points(&RealMap::new(back).unwrap());
        let some = found.iter().step_by(found.len() / POINTS + 1);
        let mut distances = Vec::from_iter(some.map(|&point| distance(equation, point)));
        distances.sort_by(f64::total_cmp);
        let without_contour = || if points(planted).is_empty() { 0.0 } else { f64::INFINITY };
        distances.get(distances.len() / 2).copied().unwrap_or_else(without_contour)
    }
}

/// From a point to a curve, in radians and to first order, with no rounding in the equation.
fn distance(equation: &Form<IBig>, [x, y]: [f64; 2]) -> f64 {
    let unit = 2f64.powi(60);
    let point = [x, y, 1.0].map(|c| IBig::from((c / x.hypot(y).hypot(1.0) * unit) as i64));
    let value = |point: &[IBig; 3]| -> IBig {
        equation.terms().map(|(e, c)| (0..3).fold(c.clone(), |c, v| c * point[v].pow(e[v]))).sum()
    };
    let here = value(&point);
    let change = |v: usize| value(&[0, 1, 2].map(|k| &point[k] + u8::from(k == v))) - &here;
    let slope = (0..3).map(|v| change(v).pow(2)).sum::<IBig>();
    float(&(here.pow(2) / slope)).sqrt() / unit
}
