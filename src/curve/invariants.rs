//! The numbers that every branching curve of a given degree shares.

use crate::error::{Result, error, no_map};
use crate::poly::form::monomial_count;

/// The largest degree d of a map's forms. Its branching curve has degree 1140.
pub const MAX_MAP_DEGREE: usize = 20;

/// The degree and singularities of the branching curve of a generic map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariants {
    /// d, the degree of the map's three forms.
    pub map_degree: usize,
    /// 3d(d - 1).
    pub curve_degree: usize,
    /// The genus, which is that of a smooth curve of degree 3(d - 1).
    pub genus: usize,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of cusps: 3(d - 1)(4d - 5).
    pub cusps: usize,
}

impl Invariants {
    /// For forms of degree `d`, from 2 to [`MAX_MAP_DEGREE`].
    pub fn of_map_degree(d: usize) -> Result<Self> {
        if d < 2 {
            return Err(error!(InvalidInput, "a map of degree {d} has no branching curve"));
        }
        if d > MAX_MAP_DEGREE {
            return Err(error!(
                LimitExceeded,
                "the map degree {d} is above the limit of {MAX_MAP_DEGREE}"
            ));
        }
        let (n, cusps) = (3 * d * (d - 1), 3 * (d - 1) * (4 * d - 5));
        let genus = monomial_count(3 * d - 6);
        let nodes = monomial_count(n - 3) - genus - cusps;
        Ok(Self { map_degree: d, curve_degree: n, genus, nodes, cusps })
    }

    /// For a curve of degree `n`. Unless that is 3d(d - 1), the verdict is that there is no map.
    pub fn of_curve_degree(n: usize) -> Result<Self> {
        let d = (n / 3).isqrt() + 1;
        if d < 2 || !n.is_multiple_of(3) || d * (d - 1) != n / 3 {
            return Err(no_map!(
                Degree,
                "the degree {n} is not of the form 3d(d-1) with d >= 2: 6, 18, 36, 60, ..."
            ));
        }
        Self::of_map_degree(d)
    }

    /// Fails with the verdict unless a curve with these counts could be a branching curve.
    pub fn check_counts(&self, nodes: usize, cusps: usize) -> Result<()> {
        if (nodes, cusps) == (self.nodes, self.cusps) {
            return Ok(());
        }
        Err(no_map!(
            SingularityCounts,
            "the curve {}has {nodes} nodes and {cusps} cusps, but a branching curve of degree {} \
             has {} nodes and {} cusps",
            if nodes + cusps == 0 { "is smooth: it " } else { "" },
            self.curve_degree,
            self.nodes,
            self.cusps
        ))
    }
}
