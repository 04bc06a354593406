//! Maps, their contours and the distances between maps, written without the library's
//! geometry so that they can judge it.

use planarmap::contour::RealMap;
use planarmap::control::Random;
use planarmap::poly::form::{monomial_index, monomials};
use std::array::from_fn;

pub type V3 = [f64; 3];
pub type M3 = [V3; 3];

pub fn dot(a: V3, b: V3) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: V3, b: V3) -> V3 {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub fn plus(a: V3, factor: f64, b: V3) -> V3 {
    from_fn(|i| a[i] + factor * b[i])
}

pub fn length(a: V3) -> f64 {
    dot(a, a).sqrt()
}

pub fn unit(a: V3) -> V3 {
    plus([0.0; 3], 1.0 / length(a), a)
}

pub fn gaussian(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.unit()).ln()).sqrt() * (std::f64::consts::TAU * random.unit()).cos()
}

pub fn direction(random: &mut Random) -> V3 {
    unit(from_fn(|_| gaussian(random)))
}

fn weight(exponents: [usize; 3]) -> f64 {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    (factorial(exponents.iter().sum()) / exponents.map(factorial).iter().product::<f64>()).sqrt()
}

/// For each monomial, its exponents and its coefficient in the three forms.
#[derive(Clone)]
pub struct Map(pub Vec<([usize; 3], V3)>);

impl Map {
    /// From the Gaussian distribution that rotations of source and target leave alone.
    pub fn random(degree: usize, random: &mut Random) -> Self {
        Self(monomials(degree).map(|e| (e, from_fn(|_| gaussian(random) * weight(e)))).collect())
    }

    pub fn from_library(map: &RealMap) -> Self {
        Self(monomials(map.degree()).map(|e| (e, from_fn(|k| map.forms()[k][e]))).collect())
    }

    pub fn to_library(&self) -> RealMap {
        let coefficients: Vec<f64> =
            (0..3).flat_map(|k| self.0.iter().map(move |term| term.1[k])).collect();
        RealMap::from_coefficients(self.degree(), &coefficients).unwrap()
    }

    pub fn degree(&self) -> usize {
        self.0[0].0[0]
    }

    /// The derivatives of the three forms by each variable.
    pub fn partials(&self, p: V3) -> M3 {
        let mut powers = [[1.0; 3]; 8];
        (1..self.degree()).for_each(|n| powers[n] = from_fn(|a| powers[n - 1][a] * p[a]));
        let mut partials = [[0.0; 3]; 3];
        for &(e, c) in &self.0 {
            for a in (0..3).filter(|&a| e[a] > 0) {
                let (b, d) = ((a + 1) % 3, (a + 2) % 3);
                let monomial = powers[e[a] - 1][a] * powers[e[b]][b] * powers[e[d]][d];
                partials[a] = plus(partials[a], e[a] as f64 * monomial, c);
            }
        }
        partials
    }

    pub fn value(&self, p: V3) -> V3 {
        let partials = self.partials(p);
        (0..3).fold([0.0; 3], |sum, a| plus(sum, p[a] / self.degree() as f64, partials[a]))
    }

    pub fn pixel(&self, p: V3) -> [f64; 2] {
        let [x, y, z] = self.value(p);
        [x / z, y / z]
    }

    /// The unit normal of the contour at the image of a point of the ramification curve.
    pub fn normal(&self, p: V3) -> [f64; 2] {
        let lines = self.partials(p).map(|partial| cross(self.value(p), partial));
        let [a, b, _] = lines.into_iter().max_by(|a, b| length(*a).total_cmp(&length(*b))).unwrap();
        [a / a.hypot(b), b / a.hypot(b)]
    }

    pub fn followed_by(&self, matrix: &M3) -> Self {
        Self(self.0.iter().map(|&(e, c)| (e, matrix.map(|row| dot(row, c)))).collect())
    }

    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| (a.0, plus(a.1, factor, b.1))).collect())
    }

    /// The map p ↦ F(matrix·p).
    pub fn after(&self, matrix: &M3) -> Self {
        let mut result = Self(self.0.iter().map(|term| (term.0, [0.0; 3])).collect());
        for &(e, c) in &self.0 {
            let mut terms = vec![([0; 3], 1.0)];
            for row in (0..3).flat_map(|a| std::iter::repeat_n(matrix[a], e[a])) {
                let times = |&(f, x): &([usize; 3], f64)| {
                    [0, 1, 2].map(|b| (from_fn(|i| f[i] + usize::from(i == b)), x * row[b]))
                };
                terms = terms.iter().flat_map(times).collect();
            }
            for (f, x) in terms {
                let target = &mut result.0[monomial_index(f)].1;
                *target = plus(*target, x, c);
            }
        }
        result
    }

    /// The coefficients in the basis that rotations of the source leave orthonormal.
    pub fn coordinates(&self) -> Vec<f64> {
        self.0.iter().flat_map(|&(e, c)| c.map(|x| x / weight(e))).collect()
    }

    /// The same map with orthonormal partial derivatives, up to a common factor.
    pub fn balanced(mut self) -> Self {
        for _ in 0..80 {
            let mut gram = [[0.0; 3]; 3];
            for e in monomials(self.degree() - 1) {
                let partial = |a: usize| {
                    let (_, c) = self.0[monomial_index(from_fn(|i| e[i] + usize::from(i == a)))];
                    plus([0.0; 3], (e[a] + 1) as f64 / weight(e), c)
                };
                gram = from_fn(|a| from_fn(|b| gram[a][b] + dot(partial(a), partial(b))));
            }
            let (trace, rate) = (gram[0][0] + gram[1][1] + gram[2][2], 0.3 / self.degree() as f64);
            self = self.after(&from_fn(|a| {
                from_fn(|b| (1.0 + rate) * f64::from(a == b) - 3.0 * rate * gram[a][b] / trace)
            }));
        }
        self
    }

    fn determinant(&self, p: V3) -> f64 {
        let [a, b, c] = self.partials(p);
        dot(a, cross(b, c))
    }

    /// The nearest point of the ramification curve, and the tangent there.
    pub fn project(&self, mut p: V3) -> (V3, V3) {
        let (value, axes) =
            (self.determinant(unit(p)), [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
        p = unit(p);
        let slope = axes.map(|axis| (self.determinant(unit(plus(p, 1e-7, axis))) - value) * 1e7);
        for _ in 0..3 {
            p = unit(plus(p, -self.determinant(p) / dot(slope, slope), slope));
        }
        (p, unit(cross(p, slope)))
    }

    /// The components of the ramification curve, by continuation from where it crosses 60 great
    /// circles, in steps that move neither source nor image by much more than `step` radians.
    pub fn loops(&self, step: f64) -> Vec<Vec<V3>> {
        let (mut loops, random): (Vec<Vec<V3>>, _) = (Vec::new(), &mut Random::new(0));
        for _ in 0..60 {
            let a = direction(random);
            let b = unit(cross(a, direction(random)));
            let at = |t: f64| plus(plus([0.0; 3], (t * 0.0315).cos(), a), (t * 0.0315).sin(), b);
            for t in (0..100).map(f64::from) {
                let (mut low, mut high, side) = (t, t + 1.0, self.determinant(at(t)) > 0.0);
                if (self.determinant(at(high)) > 0.0) == side {
                    continue;
                }
                for _ in 0..20 {
                    let middle = 0.5 * (low + high);
                    *(if (self.determinant(at(middle)) > 0.0) == side {
                        &mut low
                    } else {
                        &mut high
                    }) = middle;
                }
                let start = at(low);
                if loops.iter().flatten().all(|&p| dot(p, start).abs() < 1.0 - 0.5 * step * step) {
                    loops.push(self.follow(start, step));
                }
            }
        }
        loops
    }

    fn follow(&self, start: V3, step: f64) -> Vec<V3> {
        let (start, mut tangent) = self.project(start);
        let (mut path, mut stride) = (vec![start], 0.1 * step);
        while path.len() < 100_000 {
            let p = path[path.len() - 1];
            let end = plus([0.0; 3], dot(p, start).signum(), start);
            if path.len() > 5
                && length(plus(end, -1.0, p)) < 1.5 * stride
                && dot(end, tangent) > 0.0
            {
                path.push(end);
                break;
            }
            let (next, turned) = self.project(plus(p, stride, tangent));
            let moved = length(plus(unit(self.value(next)), -1.0, unit(self.value(p))));
            if (moved > step || dot(turned, tangent) < 0.998) && stride > 1e-9 {
                stride *= 0.5;
            } else {
                path.push(next);
                (tangent, stride) = (turned, (1.1 * stride).min(step));
            }
        }
        path
    }

    /// The distance to `truth` relative to its length, after the best change of source
    /// coordinates. `pairs` holds sources of the truth and of this map with about one image.
    pub fn error_against(&self, truth: &Self, pairs: &[(V3, V3)]) -> f64 {
        let rows = |&(from, to): &(V3, V3)| -> [Vec<f64>; 3] {
            from_fn(|i| {
                (0..9)
                    .map(|x| cross(to, from_fn(|a| f64::from(a == x / 3)))[i] * from[x % 3])
                    .collect()
            })
        };
        let rows: Vec<Vec<f64>> = pairs.iter().flat_map(rows).collect();
        let (mut entries, mut weights) = (vec![1.0; 9], vec![1.0; rows.len()]);
        for _ in 0..12 {
            let scaled =
                rows.iter().zip(&weights).map(|(row, w)| row.iter().map(|x| x * w).collect());
            entries = solve_normal(&scaled.collect::<Vec<_>>(), entries);
            let size = inner(&entries, &entries).sqrt();
            entries.iter_mut().for_each(|x| *x /= size);
            let errors: Vec<f64> = rows.iter().map(|row| inner(row, &entries).abs()).collect();
            let floor = super::quantile(errors.iter().copied(), 0.5) + 1e-9;
            weights = errors.iter().map(|error| floor / (error + floor)).collect();
        }
        let wanted = truth.coordinates();
        let mut map = self.after(&from_fn(|a| from_fn(|b| entries[3 * a + b])));
        let factor = inner(&wanted, &wanted) / inner(&wanted, &map.coordinates());
        map = map.plus(factor - 1.0, &map);
        let shift =
            |x: &dyn Fn(usize) -> f64| from_fn(|a| from_fn(|b| f64::from(a == b) + x(3 * a + b)));
        for _ in 0..8 {
            let slope = |k: usize| {
                map.after(&shift(&|x| 1e-7 * f64::from(x == k))).plus(-1.0, &map).coordinates()
            };
            let (slopes, gap) =
                (Vec::from_iter((0..9).map(slope)), truth.plus(-1.0, &map).coordinates());
            let rows: Vec<Vec<f64>> =
                (0..gap.len()).map(|i| slopes.iter().map(|slope| slope[i]).collect()).collect();
            let step = solve_normal(&rows, slopes.iter().map(|slope| inner(slope, &gap)).collect());
            map = map.after(&shift(&|x| 1e-7 * step[x]));
        }
        let gap = truth.plus(-1.0, &map).coordinates();
        (inner(&gap, &gap) / inner(&wanted, &wanted)).sqrt().min(1.0)
    }
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Solves AᵀA·x = right, for the matrix A with these rows.
fn solve_normal(rows: &[Vec<f64>], mut right: Vec<f64>) -> Vec<f64> {
    let mut matrix: [[f64; 9]; 9] =
        from_fn(|i| from_fn(|j| rows.iter().map(|row| row[i] * row[j]).sum()));
    (0..9).for_each(|i| matrix[i][i] *= 1.0 + 1e-12);
    for (i, j) in (0..9).flat_map(|i| (0..9).map(move |j| (i, j))).filter(|(i, j)| i != j) {
        let factor = matrix[j][i] / matrix[i][i];
        matrix[j] = from_fn(|k| matrix[j][k] - factor * matrix[i][k]);
        right[j] -= factor * right[i];
    }
    (0..9).map(|i| right[i] / matrix[i][i]).collect()
}
