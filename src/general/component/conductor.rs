//! The search for the conductor N of the ramification curve.
//!
//! N lies on the places of the curve's worse points, and its degree is twice the genus lost. The
//! forms of order c − N must hold a whole linear system of the source, and since that has no base
//! point they must reach this order at every place. Both conditions prune a depth-first search.

use super::{Forms, most_pole};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::general::spaces::vanishing;
use crate::linalg::Matrix;
use crate::memory::Buffer;

/// Which places of one point may differ in N.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::general) enum Pass {
    /// Only those that differ in their multiplicity or their conductor. Branches that look alike
    /// nearly always come from branches of R that do, and this search is far shorter.
    Tied,
    /// All of them.
    Free,
}

/// Places that share one order of N, which can be positive.
struct Choice {
    degree: usize,
    most: usize,
    /// The first of its columns in the spaces of the search, which is of the order c − `most`.
    start: usize,
    /// The greatest degree of N on this place and the later ones.
    room: usize,
    starts_point: bool,
    /// The order on the current path of the search.
    pole: usize,
}

impl Choice {
    /// The columns of the order c − `pole`.
    fn columns(&self, pole: usize) -> core::ops::Range<usize> {
        let first = self.start + (self.most - pole) * self.degree;
        first..first + self.degree
    }
}

/// The forms that are left by the poles chosen so far, and by at most `pole` at the next place.
struct Node {
    space: Matrix,
    depth: usize,
    pole: usize,
    /// The degree of N that is still to be placed.
    left: usize,
}

/// The divisors N of one degree that leave enough forms.
pub(in crate::general) struct Conductors<'a> {
    forms: &'a Forms,
    choices: Buffer<Choice>,
    /// The choice of each place.
    owners: Buffer<Option<usize>>,
    least: usize,
    pending: Buffer<Node>,
}

impl<'a> Conductors<'a> {
    /// The search among `candidates`, of which `least` must remain.
    pub fn new(
        forms: &'a Forms,
        (candidates, least): (&Matrix, usize),
        lost: usize,
        pass: Pass,
    ) -> Result<Self> {
        let all = &forms.layout.jets;
        let mut room: usize =
            all.iter().map(|jets| jets.place.degree() * most_pole(&jets.place)).sum();
        let (mut choices, mut columns, mut point) = (Buffer::new(), Buffer::new(), None);
        let mut owners = Buffer::filled(all.len(), None)?;
        for (first, jets) in all.iter().enumerate().filter(|(_, jets)| most_pole(&jets.place) > 0) {
            if owners[first].is_some() {
                continue;
            }
            let is_tied = |&k: &usize| k == first || (pass == Pass::Tied && all[k].is_like(jets));
            let members = Buffer::collect((first..all.len()).filter(is_tied))?;
            members.iter().for_each(|&k| owners[k] = Some(choices.len()));
            let degree = members.iter().map(|&k| all[k].place.degree()).sum();
            let (most, top) = (most_pole(&jets.place), jets.place.conductor());
            let starts_point = point.replace(jets.point) != Some(jets.point);
            choices.push(Choice {
                degree,
                most,
                start: columns.len(),
                room,
                starts_point,
                pole: 0,
            })?;
            for order in top - most..top {
                members
                    .iter()
                    .try_for_each(|&k| columns.extend(all[k].columns(order..order + 1)))?;
            }
            room -= degree * most;
        }
        let pole = choices.first().map_or(0, |first| first.most);
        let root = Node { space: candidates.columns(&columns)?, depth: 0, pole, left: 2 * lost };
        Ok(Self { forms, choices, owners, least, pending: Buffer::collect([root])? })
    }

    /// The next N, by its order at each place.
    pub fn next(&mut self, control: &mut Control<'_>) -> Result<Option<Buffer<usize>>> {
        while let Some(node) = self.pending.pop() {
            control.add_steps(Stage::Search, 1)?;
            if control.work().is_exhausted() {
                break;
            }
            if !self.is_viable(&node) {
                continue;
            }
            let Node { space, depth, pole, left } = node;
            let Some(choice) = self.choices.get(depth) else {
                let pole = |owner: &Option<usize>| owner.map_or(0, |k| self.choices[k].pole);
                return Ok(Some(Buffer::collect(self.owners.iter().map(pole))?));
            };
            if pole > 0 {
                let columns = Buffer::collect(choice.columns(pole))?;
                let space = vanishing(self.forms.layout.field(), &space, &columns, control)?;
                self.pending.push(Node { space, depth, pole: pole - 1, left })?;
            }
            if let Some(left) = left.checked_sub(choice.degree * pole) {
                self.choices[depth].pole = pole;
                let pole = self.choices.get(depth + 1).map_or(0, |next| next.most);
                self.pending.push(Node { space, depth: depth + 1, pole, left })?;
            }
        }
        Ok(None)
    }

    fn is_viable(&self, node: &Node) -> bool {
        let fits = self.choices.get(node.depth).map_or(node.left == 0, |next| {
            // The conductor of each point has an even degree.
            node.left + next.degree * (next.most - node.pole) <= next.room
                && (!next.starts_point || node.left.is_multiple_of(2))
        });
        let is_reached = |choice: &Choice| match choice.pole {
            0 => true,
            pole => node.space.rows().any(|row| row[choice.columns(pole)].iter().any(|&c| c != 0)),
        };
        fits && node.space.height() >= self.least
            && self.choices[..node.depth].iter().all(is_reached)
    }
}
