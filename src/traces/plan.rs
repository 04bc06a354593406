//! Step 1: which traces are the unknowns, and how many lines determine them.
//!
//! With q = y - x y', the generators are y''^k y^t q^i y'^j for k <= h, where i + j <= b - 3k if
//! t = 0, and i + j = b - 3k otherwise. They have poles of order at most b at the T vertical tangents
//! and h at the C cusps, and grow like x^(t - 3k): that exponent is their weight. The differentials
//! with zeros that cancel those poles, and poles of order twist + 2 at infinity, have the dimension
//!
//! e = genus - 1 - b T - h C + (twist + 2) n,
//!
//! and their traces have degrees up to twist + weight.

use crate::curve::Invariants;
use crate::memory::{Buffer, Fallible};
use core::cmp::Reverse;
use core::ops::Range;

/// The largest h that is tried. A higher one would pay only beyond the largest degree of a map.
const MOST_BENDS: usize = 2;

/// The powers of y' and y'' in the generators.
#[derive(Clone, Copy)]
pub(super) struct Orders {
    /// h, the highest power of y''.
    pub bends: usize,
    /// b, the highest power of y'.
    pub slopes: usize,
}

impl Orders {
    /// The highest power of y' beside y''^k.
    pub fn slopes_beside(self, k: usize) -> usize {
        self.slopes - 3 * k
    }

    /// The number of products y''^i y'^j with i < k.
    pub fn products_before(self, k: usize) -> usize {
        (0..k).map(|i| self.slopes_beside(i) + 1).sum()
    }

    /// The number of all those products.
    pub fn products(self) -> usize {
        self.products_before(self.bends + 1)
    }

    /// The groups of one degree.
    pub fn groups(self, degree: usize) -> impl Iterator<Item = Group> {
        (0..=self.bends).map(move |bends| {
            let top = degree.min(self.slopes_beside(bends));
            let weight = (degree - top) as isize - 3 * bends as isize;
            Group { degree, bends, weight, places: 0..top + 1 }
        })
    }

    /// The twist for which e lies in 2..n + 2, and that e.
    fn twist(self, invariants: &Invariants) -> (isize, usize) {
        let Invariants { map_degree: d, curve_degree: n, genus, cusps, .. } = *invariants;
        let zeros = self.slopes * 3 * (d - 1) * (d - 1) + self.bends * cusps;
        let (excess, n) = (genus as isize - 3 - zeros as isize, n as isize);
        (-excess.div_euclid(n) - 2, excess.rem_euclid(n) as usize + 2)
    }

    /// About the number of conditions, with a measured charge for a large e and for each y''.
    fn cost(self, invariants: &Invariants) -> isize {
        let ((twist, e), n) = (self.twist(invariants), invariants.curve_degree);
        let groups = (0..).flat_map(|degree| self.groups(degree));
        let unknowns = groups.flat_map(|group| group.places.map(move |_| twist + 2 + group.weight));
        unknowns.take(n).sum::<isize>() - (e / 2) as isize + (self.bends * n / 4) as isize
    }
}

/// The generators with the same k and the same degree t + i + j, by ascending j.
pub(super) struct Group {
    pub degree: usize,
    /// k.
    pub bends: usize,
    pub weight: isize,
    /// Their places among all generators.
    pub places: Range<usize>,
}

pub(super) struct Plan {
    pub map_degree: usize,
    pub orders: Orders,
    /// The highest degree of a group.
    pub height: usize,
    /// By descending weight.
    pub groups: Buffer<Group>,
    /// m, their number.
    pub generators: usize,
    /// r = m - n, the number of relations among them on a line.
    pub relations: usize,
    pub twist: isize,
    /// The lines whose relations are the conditions on the traces.
    pub lines: usize,
    /// The further lines, on which the differentials are wanted.
    pub kept_lines: usize,
}

impl Plan {
    /// `None` if the field has too few lines.
    pub fn new(invariants: &Invariants, prime: u64) -> Fallible<Option<Self>> {
        let Invariants { map_degree, curve_degree: n, .. } = *invariants;
        let choices = (0..=MOST_BENDS).flat_map(|bends| {
            (3 * bends + 1..2 * map_degree + 3).map(move |slopes| Orders { bends, slopes })
        });
        let Some(orders) = choices.min_by_key(|orders| orders.cost(invariants)) else {
            return Ok(None);
        };
        let (twist, e) = orders.twist(invariants);
        // Fewer relations make the basis smaller and the lines more. This many measure fastest.
        let least_relations = (4 * map_degree).saturating_sub(10).max(6);
        let kept_lines = if 2 * e < n { 3 } else { 4 };
        let (mut groups, mut generators, mut unknowns) = (Buffer::new(), 0, 0);
        for height in 0.. {
            for group in orders.groups(height) {
                generators += group.places.len();
                unknowns += group.places.len() as isize * (twist + 2 + group.weight);
                groups.push(group)?;
            }
            let relations = generators.saturating_sub(n);
            if relations > n {
                break;
            } else if relations < least_relations {
                continue;
            }
            let lines = (unknowns.max(0) as usize).saturating_sub(n + e) / relations + 2;
            // Some lines are of no use, so a quarter of them is left to spare.
            if 4 * (lines + kept_lines) as u64 / 3 > prime {
                continue;
            }
            groups.sort_unstable_by_key(|group| (Reverse(group.weight), group.bends, group.degree));
            let mut next = 0;
            for group in &mut groups {
                group.places = next..next + group.places.len();
                next = group.places.end;
            }
            return Ok(Some(Self {
                map_degree,
                orders,
                height,
                groups,
                generators,
                relations,
                twist,
                lines,
                kept_lines,
            }));
        }
        Ok(None)
    }
}
