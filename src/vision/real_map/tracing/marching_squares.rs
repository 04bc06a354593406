//! Finds a real curve by marching squares on three faces of a cube, which together cover the
//! projective plane.

use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible, HashTable, hash};
use crate::poly::Form;
use crate::vision::numeric::Vec3;
use crate::vision::numeric::lanes::{self, Kernel, Lanes, MAX_LANES, set_bits};

/// The signs of so many nodes share a word.
const WORD: usize = u64::BITS as usize;

/// The points of a typical component on a coarse grid.
const INITIAL_CAPACITY: usize = 128;

/// Where the curve crosses an edge of the grid. Crossings 2i and 2i + 1 share a cell.
#[derive(Clone, Copy)]
struct Crossing {
    /// Names the edge and its opposite, whichever face they are seen from.
    edge: u64,
    point: Vec3,
}

/// For each component of the curve, the points where it crosses a grid of `cells` squares a side.
/// They are in order, and each has the sign that is nearer to the one before.
pub(crate) fn components(
    curve: &Form<f64>,
    cells: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Buffer<Vec3>>> {
    let tick = |i: usize| (2 * i) as f64 / cells as f64 - 1.0;
    let ticks = Buffer::collect((0..(cells + 1).next_multiple_of(MAX_LANES)).map(tick))?;
    let mut crossings = Buffer::with_capacity(2 * cells * curve.degree())?;
    for axis in 0..3 {
        lanes::run(Face { curve, axis, cells, ticks: &ticks, crossings: &mut crossings })?;
        counter.add(cells * cells * curve.degree())?;
    }
    Ok(link(&crossings)?)
}

/// The face on which the coordinate `axis` is 1.
struct Face<'a> {
    curve: &'a Form<f64>,
    axis: usize,
    cells: usize,
    /// The coordinate of each line of the grid, and of a few more to fill the last register.
    ticks: &'a [f64],
    crossings: &'a mut Buffer<Crossing>,
}

/// The values of the form along a line of the grid, and a bit for each that is positive.
struct Row {
    values: Buffer<f64>,
    signs: Buffer<u64>,
}

impl Row {
    fn new(len: usize) -> Fallible<Self> {
        Ok(Self { values: Buffer::filled(len, 0.0)?, signs: Buffer::filled(len / WORD + 2, 0)? })
    }

    /// A bit for each node of a word whose sign is not that of the next node.
    #[inline]
    fn changes(&self, word: usize) -> u64 {
        self.signs[word] ^ (self.signs[word] >> 1 | self.signs[word + 1] << (WORD - 1))
    }
}

impl Kernel for Face<'_> {
    type Output = Fallible<()>;

    #[inline(always)]
    fn run<S: Lanes, D: Lanes<Number = f64>>(mut self) -> Fallible<()> {
        let (len, by_power) = (self.ticks.len(), self.by_power()?);
        let (mut above, mut below) = (Row::new(len)?, Row::new(len)?);
        for i in 0..=self.cells {
            core::mem::swap(&mut above, &mut below);
            below.signs.fill(0);
            let tick = D::splat(self.ticks[i]);
            for j in (0..len).step_by(D::COUNT) {
                let mut value = D::splat(0.0);
                for power in (0..=self.curve.degree()).rev() {
                    value = value.mul_add(tick, D::load(&by_power[power * len + j..]));
                }
                value.store(&mut below.values[j..]);
                below.signs[j / WORD] |= u64::from(D::splat(0.0).lanes_below(value)) << (j % WORD);
            }
            if i > 0 {
                self.cross_strip(i, &above, &below)?;
            }
        }
        Ok(())
    }
}

impl Face<'_> {
    /// From the order of this face (its axis, down, across) to that of the variables.
    fn place(&self, [fixed, down, across]: [usize; 3]) -> [usize; 3] {
        match self.axis {
            0 => [fixed, down, across],
            1 => [across, fixed, down],
            _ => [down, across, fixed],
        }
    }

    /// The coefficient of each power of the row coordinate, at every column.
    fn by_power(&self) -> Fallible<Buffer<f64>> {
        let (degree, len) = (self.curve.degree(), self.ticks.len());
        let mut by_power = Buffer::filled((degree + 1) * len, 0.0)?;
        for (power, values) in by_power.chunks_exact_mut(len).enumerate() {
            for k in (0..=degree - power).rev() {
                let c = self.curve[self.place([degree - power - k, power, k])];
                values
                    .iter_mut()
                    .zip(self.ticks)
                    .for_each(|(value, tick)| *value = *value * tick + c);
            }
        }
        Ok(by_power)
    }

    /// Adds the crossings of the cells between rows i − 1 and i.
    #[inline(never)]
    fn cross_strip(&mut self, i: usize, above: &Row, below: &Row) -> Fallible<()> {
        for word in 0..self.cells.div_ceil(WORD) {
            let mixed =
                above.changes(word) | below.changes(word) | (above.signs[word] ^ below.signs[word]);
            for j in set_bits(mixed).map(|bit| word * WORD + bit) {
                if j < self.cells {
                    let (above, below) = (&above.values, &below.values);
                    self.cross_cell([i, j], [above[j], below[j], below[j + 1], above[j + 1]])?;
                }
            }
        }
        Ok(())
    }

    fn cross_cell(&mut self, [i, j]: [usize; 2], values: [f64; 4]) -> Fallible<()> {
        let corners = [(i - 1, j), (i, j), (i, j + 1), (i - 1, j + 1)];
        // With four crossings, the two corners whose sign is not that of the centre are cut off.
        let first = usize::from((values.iter().sum::<f64>() > 0.0) != (values[0] > 0.0));
        for (a, b) in (first..first + 4).map(|k| (k % 4, (k + 1) % 4)) {
            if (values[a] > 0.0) != (values[b] > 0.0) {
                let node = |k: usize| self.place([self.cells, corners[k].0, corners[k].1]);
                let point = |[x, y, z]: [usize; 3]| {
                    Vec3::from([self.ticks[x], self.ticks[y], self.ticks[z]])
                };
                let (from, to) = (node(a), node(b));
                let point = point(from).lerp(point(to), values[a] / (values[a] - values[b]));
                self.crossings.push(Crossing { edge: edge(from, to, self.cells), point })?;
            }
        }
        Ok(())
    }
}

/// The coordinates of the middle of an edge or of its opposite, packed into one number.
fn edge(a: [usize; 3], b: [usize; 3], cells: usize) -> u64 {
    const BITS: u32 = 20;
    let pack = |[x, y, z]: [usize; 3]| ((x as u64) << BITS | y as u64) << BITS | z as u64;
    let middle = pack(a) + pack(b);
    middle.min(pack([2 * cells; 3]) - middle)
}

/// For each crossing, the one on the same edge in the next cell. They meet in a hash table.
fn twins(crossings: &[Crossing]) -> Fallible<Buffer<Option<usize>>> {
    let mut table = HashTable::with_capacity(crossings.len())?;
    let mut twins = Buffer::filled(crossings.len(), None)?;
    for (i, &Crossing { edge, .. }) in crossings.iter().enumerate() {
        let hash = hash([edge]);
        match table.find_mut(hash, |&other: &usize| crossings[other].edge == edge) {
            Some(last) => {
                let other = core::mem::replace(last, i);
                (twins[i], twins[other]) = (Some(other), Some(i));
            }
            None => table.insert(hash, i)?,
        }
    }
    Ok(twins)
}

/// The crossings in their order along each component.
fn link(crossings: &[Crossing]) -> Fallible<Buffer<Buffer<Vec3>>> {
    let twins = twins(crossings)?;
    let mut visited = Buffer::filled(crossings.len() / 2, false)?;
    let mut components = Buffer::new();
    // Rounding can leave a component open at the border of a face: begin at such ends.
    let ends = (0..crossings.len()).filter(|&i| twins[i].is_none());
    for start in ends.chain(0..crossings.len()) {
        if visited[start / 2] {
            continue;
        }
        let (mut entry, mut point) = (Some(start), crossings[start].point);
        let mut points = Buffer::with_capacity(INITIAL_CAPACITY)?;
        points.push(point)?;
        while let Some(i) = entry {
            visited[i / 2] = true;
            entry = twins[i ^ 1].filter(|next| !visited[next / 2]);
            point = crossings[i ^ 1].point.facing(point);
            points.push(point)?;
        }
        components.push(points)?;
    }
    Ok(components)
}
