//! Seeded integer maps of several kinds, for the tests and the benchmark.

use planarmap::control::Random;
use planarmap::poly::form::triple;
use planarmap::rational::{IBig, PlanarMap};
use planarmap::{Control, Field, Form};
use std::array::from_fn;

const LCM_UP_TO_30: u64 = 2_329_089_562_800;

#[derive(Clone, Copy, Debug)]
pub enum Family {
    Dense,
    /// Three of five coefficients are zero.
    Sparse,
    /// The derivatives of one form.
    Gradient,
    /// One form with its variables in turn.
    Cyclic,
    /// A dense map, followed by a matrix with entries up to 1000.
    Skewed,
    /// A dense map whose forms are multiplied by numbers up to 1000.
    Scaled,
    /// Fractions whose denominators go up to 30.
    Fractions,
}

impl Family {
    pub const ALL: [Self; 7] = [
        Self::Dense,
        Self::Sparse,
        Self::Gradient,
        Self::Cyclic,
        Self::Skewed,
        Self::Scaled,
        Self::Fractions,
    ];

    /// A generic map of degree `d` whose random numbers go up to `bound`.
    pub fn generic_map(self, d: usize, bound: u64, seed: u64) -> PlanarMap {
        let control = &mut Control::new(seed ^ bound << 20 ^ (self as u64) << 60);
        let field = Field::new(1_000_003).unwrap();
        loop {
            if let Ok(map) = PlanarMap::new(self.draw(d, bound, control.random()))
                && map.modulo(&field).is_ok_and(|image| image.is_generic(control).unwrap())
            {
                return map;
            }
        }
    }

    fn draw(self, d: usize, bound: u64, random: &mut Random) -> [Form<IBig>; 3] {
        let degree = if matches!(self, Self::Gradient) { d + 1 } else { d };
        let mut coefficient = |_| match self {
            Self::Sparse if random.below(5) < 3 => IBig::ZERO,
            Self::Fractions => signed(bound, random) * (LCM_UP_TO_30 / (1 + random.below(30))),
            _ => signed(bound, random),
        };
        let dense = triple(|_| Form::from_fn(degree, &mut coefficient)).unwrap();
        let matrix: [[IBig; 3]; 3] = from_fn(|_| from_fn(|_| signed(1000, random)));
        let coefficient = |i: usize, mut e: [usize; 3]| match self {
            Self::Dense | Self::Sparse | Self::Fractions => dense[i][e].clone(),
            Self::Gradient => {
                e[i] += 1;
                &dense[0][e] * e[i]
            }
            Self::Cyclic => dense[0][from_fn(|v| e[(v + i) % 3])].clone(),
            Self::Skewed => (0..3).map(|j| &matrix[i][j] * &dense[j][e]).sum(),
            Self::Scaled => &matrix[i][i] * &dense[i][e],
        };
        triple(|i| Form::from_fn(d, |e| coefficient(i, e))).unwrap()
    }
}

fn signed(bound: u64, random: &mut Random) -> IBig {
    IBig::from(random.below(2 * bound + 1)) - bound
}

/// The largest magnitude of a coefficient.
pub fn height(map: &PlanarMap) -> IBig {
    map.forms().iter().flat_map(Form::coefficients).map(|c| c * c.signum()).max().unwrap()
}

/// Whether two maps are right equivalent modulo a prime that reconstruction never draws.
pub fn are_equivalent(a: &PlanarMap, b: &PlanarMap) -> bool {
    let field = Field::new(536_870_909).unwrap();
    a.modulo(&field).unwrap().is_right_equivalent(&b.modulo(&field).unwrap()).unwrap()
}
