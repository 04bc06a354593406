//! Links edge points, about a pixel apart and in any order, into chains that go straight on at
//! junctions.

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::edges::grid::Grid;
use crate::vision::numeric::{Vec2, sqrt, square};

/// Points nearer than this repeat one another.
const REPEAT: f64 = 0.55;

/// A step longer than the first bridges a gap; none is longer than the second.
const ADJACENT: f64 = 1.8;
const LONGEST_STEP: f64 = 2.9;

/// The least cosine of a step with the heading. A staircase of pixels turns by right angles, but
/// a gap is only bridged straight ahead.
const ADJACENT_COSINE: f64 = -0.1;
const GAP_COSINE: f64 = 0.8;

/// A step at right angles counts as this much longer: not so much that a stair is skipped.
const TURN_COST: f64 = 0.6;

/// The heading is taken over this many points.
const MEMORY: usize = 5;

/// Shorter chains have no direction to speak of.
pub const SHORTEST_CHAIN: usize = 7;

/// Linking this many points is one step of effort.
const POINTS_PER_STEP: usize = 4;

pub struct Chains {
    pub chains: Buffer<Buffer<Vec2>>,
    /// The distinct points, chained or not.
    pub all: Buffer<Vec2>,
}

pub fn link(points: &[Vec2], control: &mut Control<'_>) -> Result<Chains> {
    let grid = Grid::new(points)?;
    let mut used = Buffer::filled(points.len(), false)?;
    let mut linked = Chains { chains: Buffer::new(), all: Buffer::new() };
    let mut chain = Buffer::new();
    for (seed, &point) in points.iter().enumerate() {
        if used[seed] {
            continue;
        }
        chain.clear();
        chain.push(point)?;
        for _ in 0..2 {
            while let Some(next) = follow(&grid, &chain, &mut used) {
                chain.push(points[next])?;
            }
            chain.reverse();
        }
        linked.all.extend_from_slice(&chain)?;
        if chain.len() >= SHORTEST_CHAIN {
            linked.chains.push(chain.try_clone()?)?;
        }
        control.add_steps(Stage::Search, chain.len() / POINTS_PER_STEP)?;
    }
    Ok(linked)
}

/// Samples the end of the chain and its repeats as used, and finds the point that follows it.
fn follow(grid: &Grid, chain: &[Vec2], used: &mut [bool]) -> Option<usize> {
    let end = *chain.last()?;
    let heading = (end - chain[chain.len().saturating_sub(MEMORY)]).unit();
    let mut best = (f64::INFINITY, None);
    grid.around(end, LONGEST_STEP, |offset, number| {
        used[number] |= offset.norm_squared() < square(REPEAT);
        if !used[number] {
            let length = sqrt(offset.norm_squared());
            let ahead = if chain.len() > 1 { offset.dot(heading) } else { length };
            let least = if length > ADJACENT { GAP_COSINE } else { ADJACENT_COSINE };
            let cost = length + TURN_COST * (length - ahead);
            if ahead > least * length && length <= LONGEST_STEP && cost < best.0 {
                best = (cost, Some(number));
            }
        }
    });
    best.1
}
