//! Seeded maps that are not generic, for the tests and the benchmark.

use planarmap::control::Random;
use planarmap::general::{self, Source};
use planarmap::linalg::Matrix;
use planarmap::{Control, Curve, Field, Form, PlanarMap};

/// What the ramification curve of a map with few small coefficients is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    /// Smooth, though the map is not generic.
    Smooth,
    Singular,
    Reducible,
    NotReduced,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// (P : Q : u^d).
    Polynomial(usize),
    /// (P : Q : q^2).
    Sphere,
    /// A degree, and a number of base points.
    BasePoints(usize, usize),
    Patch([usize; 2]),
    /// A patch (P : Q : 1).
    PolynomialPatch([usize; 2]),
    Special(usize, Fold),
}

impl Family {
    pub fn source(self) -> Source {
        match self {
            Self::BasePoints(..) => Source::PlaneWithBasePoints,
            Self::Patch(bidegree) | Self::PolynomialPatch(bidegree) => Source::Patch(bidegree),
            _ => Source::Plane,
        }
    }

    pub fn map(self, field: Field, seed: u64) -> PlanarMap {
        let random = &mut Random::new(seed);
        let mut dense = |degree, keep: &dyn Fn([usize; 3]) -> bool| {
            Form::from_fn(degree, |e| if keep(e) { field.random(random) } else { 0 }).unwrap()
        };
        let power = |degree| Form::from_fn(degree, |[_, _, k]| u64::from(k == degree)).unwrap();
        let forms = match self {
            Self::Polynomial(d) => [dense(d, &|_| true), dense(d, &|_| true), power(d)],
            Self::Sphere => {
                let q = Form::from_fn(2, |e| u64::from(e.contains(&2))).unwrap();
                [dense(4, &|_| true), dense(4, &|_| true), q.mul(&field, &q).unwrap()]
            }
            Self::Patch([a, b]) => [0; 3].map(|_| dense(a + b, &|[i, j, _]| i <= a && j <= b)),
            Self::PolynomialPatch([a, b]) => {
                let [p, q] = [0; 2].map(|_| dense(a + b, &|[i, j, _]| i <= a && j <= b));
                [p, q, power(a + b)]
            }
            Self::BasePoints(d, count) => through_points(&field, d, count, random),
            Self::Special(d, fold) => return special(field, d, fold, random),
        };
        PlanarMap::new(field, forms).unwrap()
    }
}

fn through_points(field: &Field, d: usize, count: usize, random: &mut Random) -> [Form; 3] {
    let mut values = Matrix::empty((d + 1) * (d + 2) / 2);
    for _ in 0..count {
        let [s, t] = [0; 2].map(|_| field.random(random));
        let value =
            |[i, j, _]: [usize; 3]| field.mul(field.pow(s, i as u64), field.pow(t, j as u64));
        values.push_row(Form::from_fn(d, value).unwrap().coefficients()).unwrap();
    }
    let system = values.kernel(field).unwrap();
    [0; 3].map(|_| {
        let weights: Vec<_> = system.rows().map(|_| field.random(random)).collect();
        Form::new(d, system.combine_rows(field, &weights).unwrap()).unwrap()
    })
}

/// Half of the cubics have every coefficient in {-1, 0, 1}. The other maps have two to four terms
/// in a form, with coefficients up to 4.
fn special(field: Field, d: usize, wanted: Fold, random: &mut Random) -> PlanarMap {
    let (size, is_dense) =
        ((d + 1) * (d + 2) / 2, d == 3 && random.below(2) == 0 && wanted != Fold::NotReduced);
    loop {
        let forms = [0; 3].map(|_| {
            let mut form =
                Form::from_fn(d, |_| i64::from(is_dense) * (random.below(3) as i64 - 1)).unwrap();
            for _ in 0..usize::from(!is_dense) * (2 + random.below(3) as usize) {
                let coefficient = (1 + random.below(4) as i64) * (1 - 2 * random.below(2) as i64);
                form.coefficients_mut()[random.below(size as u64) as usize] = coefficient;
            }
            form
        });
        if fold_of(&forms, field) == Some(wanted) {
            return modulo(&forms, field).unwrap();
        }
    }
}

fn modulo(forms: &[Form<i64>; 3], field: Field) -> Option<PlanarMap> {
    let forms = forms.each_ref().map(|form| form.map(|&c| field.reduce_signed(c)).unwrap());
    PlanarMap::new(field, forms).ok()
}

/// `None` for a map that is generic or has base points.
fn fold_of(forms: &[Form<i64>; 3], field: Field) -> Option<Fold> {
    /// Conjugate components part modulo some of these.
    const OTHER_PRIMES: [u64; 8] = [10_007, 10_009, 10_037, 10_039, 10_061, 10_067, 10_069, 10_079];
    let (map, control) = (modulo(forms, field)?, &mut Control::default());
    if general::has_base_points(&map, control).unwrap() {
        return None;
    }
    let factors = |field| {
        let curve = Curve::new(field, modulo(forms, field)?.ramification().unwrap()).ok()?;
        general::factors(&curve, &mut Control::default()).ok()
    };
    let found = factors(field)?;
    if found.iter().any(|factor| factor.1 > 1) {
        return Some(Fold::NotReduced);
    }
    let Ok(gradient) = PlanarMap::new(field, map.ramification().unwrap().gradient(&field).unwrap())
    else {
        return Some(Fold::Reducible);
    };
    if !general::has_base_points(&gradient, control).unwrap() {
        return (!map.is_generic(control).unwrap()).then_some(Fold::Smooth);
    }
    let splits = |prime| factors(Field::new(prime).unwrap()).is_some_and(|found| found.len() > 1);
    Some(match found.len() > 1 || OTHER_PRIMES.into_iter().any(splits) {
        true => Fold::Reducible,
        false => Fold::Singular,
    })
}
