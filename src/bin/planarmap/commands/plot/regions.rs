//! Cuts a panel into strips between branches of the contour. The number of real preimages is
//! constant on each, so it is counted once.

use crate::pictures::drawing::Point;
use planarmap::Result;

/// Polygons by their number of real preimages, which is the index.
#[derive(Default)]
pub struct Regions(Vec<Vec<Vec<Point>>>);

impl Regions {
    fn add(&mut self, count: usize, polygon: Vec<Point>) {
        self.0.resize(self.0.len().max(count + 1), Vec::new());
        self.0[count].push(polygon);
    }

    /// The numbers of preimages that occur, from the least.
    pub fn counts(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&count| !self.0[count].is_empty()).collect()
    }

    pub fn polygons(&self, count: usize) -> &[Vec<Point>] {
        &self.0[count]
    }
}

/// Where a row of pixels meets a branch: a part of the contour that only rises or only falls.
type Crossing = (f64, usize);

/// The rows of pixels whose centres a segment passes, each with the x where it does.
fn crossings(from: Point, to: Point) -> impl Iterator<Item = (usize, f64)> {
    let [first, end] = [from[1].min(to[1]), from[1].max(to[1])].map(|y| (y - 0.5).ceil() as usize);
    let slope = (to[0] - from[0]) / (to[1] - from[1]);
    (first..end).map(move |row| (row, from[0] + (row as f64 + 0.5 - from[1]) * slope))
}

pub fn find(
    contour: &[Vec<Point>],
    [width, height]: Point,
    count: impl Fn(Point) -> Result<usize>,
) -> Result<Regions> {
    let mut rows: Vec<Vec<Crossing>> = vec![vec![(0.0, 0), (width, 0)]; height as usize];
    let mut branch = 0;
    for line in contour {
        let mut falling = None;
        for pair in line.windows(2) {
            let direction = Some(pair[1][1] > pair[0][1]);
            branch += usize::from(std::mem::replace(&mut falling, direction) != direction);
            for (row, x) in
                crossings(pair[0], pair[1]).filter(|crossing| crossing.0 < height as usize)
            {
                rows[row].push((x, branch));
            }
        }
    }
    rows.iter_mut().for_each(|row| row.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let same_branches =
        |a: &Vec<Crossing>, b: &Vec<Crossing>| a.iter().map(|c| c.1).eq(b.iter().map(|c| c.1));
    let (mut regions, mut top) = (Regions::default(), 0.0);
    for band in rows.chunk_by(same_branches) {
        for k in 1..band[0].len() {
            let spans = band
                .iter()
                .enumerate()
                .map(|(i, row)| (row[k - 1].0, row[k].0, top + i as f64 + 0.5));
            let widest = spans.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
            // The contour's stroke hides a thinner strip, and the count there is not reliable.
            let Some((left, right, y)) = widest.filter(|span| span.1 - span.0 > 0.5) else {
                continue;
            };
            let side = |k: usize| {
                let centres =
                    band.iter().enumerate().map(move |(i, row)| [row[k].0, top + i as f64 + 0.5]);
                let ends =
                    [[band[0][k].0, top], [band[band.len() - 1][k].0, top + band.len() as f64]];
                [ends[0]].into_iter().chain(centres).chain([ends[1]])
            };
            let polygon = side(k - 1).chain(side(k).rev()).collect();
            // A flat stretch of the contour can pass near the middle: believe two that agree.
            let at = |fraction: f64| count([left + fraction * (right - left), y]);
            let (first, second) = (at(0.3)?, at(0.7)?);
            regions.add(if first == second { first } else { at(0.5)? }, polygon);
        }
        top += band.len() as f64;
    }
    Ok(regions)
}
