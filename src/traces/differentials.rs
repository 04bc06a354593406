//! Steps 2 and 3 together: the spaces W and W' of differentials, on a few vertical lines.
//!
//! W has the twist of the plan, and W' one more. Their traces are the solutions of an
//! [`Interpolation`] up to those degrees. On a line, the traces of the generators give those of the
//! powers of y, and these give the function itself:
//!
//! F_y w / dx = sum of trace(y^i w / dx) * floor(F / y^(i + 1)) modulo F(a, y).

use super::interpolants::Interpolation;
use super::line::Line;
use super::plan::Plan;
use super::relations;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::curve::chart::Chart;
use crate::error::Result;
use crate::field::MOST_LANES;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::Poly;

pub(super) struct Differentials {
    /// At least three.
    pub lines: Buffer<Line>,
    /// The y of a point of the curve on the first line.
    pub root: u64,
    /// On each line, F_y w / dx for a basis of W'.
    pub functions: Buffer<Matrix>,
    /// So many of those, the first, are a basis of W.
    pub smaller_dimension: usize,
}

impl Differentials {
    pub fn find(chart: &Chart, plan: &Plan, control: &mut Control<'_>) -> Result<Option<Self>> {
        let (field, n) = (&chart.field, chart.degree());
        let Some((mut problem, lines, root)) = choose_lines(chart, plan, control)? else {
            return Ok(None);
        };
        problem.solve(field, control)?;

        // Each vector of the basis, times the powers of x that keep it within the bound.
        let mut multiples = Buffer::new();
        for (j, &least) in problem.degrees.iter().enumerate() {
            multiples.extend((least..=problem.bound).zip(0..).map(|(degree, k)| (degree, j, k)))?;
        }
        multiples.sort_unstable();
        let smaller_dimension = multiples.partition_point(|multiple| multiple.0 < problem.bound);
        // Nearly always the dimensions are e and n + e, but gradient maps have larger ones.
        if smaller_dimension < 2 || multiples.len() > 3 * n {
            return Ok(None);
        }
        let mut functions = Buffer::with_capacity(lines.len())?;
        for (line, first) in lines.iter().zip((problem.conditions..).step_by(n)) {
            let mut basis = Matrix::zero_with(multiples.len(), n, control.work())?;
            for (i, &(_, j, power)) in multiples.iter().enumerate() {
                let row = basis.row_mut(i);
                row.iter_mut().zip(first..).for_each(|(c, k)| *c = problem.forms[(k, j)]);
                if power > 0 {
                    field.scale(row, field.pow(line.abscissa, power));
                }
            }
            functions.push(basis)?;
        }
        Ok(Some(Self { lines, root, functions, smaller_dimension }))
    }
}

/// The problem for the traces, the kept lines, and a root on the first of those. `None` if too few
/// lines are of use.
fn choose_lines(
    chart: &Chart,
    plan: &Plan,
    control: &mut Control<'_>,
) -> Result<Option<(Interpolation, Buffer<Line>, u64)>> {
    /// More lines than this are special only if nearly all are, as on a curve that is not reduced.
    const MOST_SPECIAL: usize = 32;
    let (field, n, size) = (&chart.field, chart.degree(), plan.generators);
    let conditions = plan.lines * plan.relations;
    let height = conditions + plan.kept_lines * n;
    let weights = plan.groups.iter().flat_map(|group| group.places.clone().map(|_| -group.weight));
    let mut problem = Interpolation {
        forms: Matrix::zero_with(height, size, control.counter(Stage::Adjoints))?,
        abscissae: Buffer::filled(height, 0)?,
        conditions,
        per_line: plan.relations,
        degrees: Buffer::collect(weights)?,
        bound: plan.twist + 1,
    };
    let mut write = |first: usize, forms: &Matrix, abscissa: u64| {
        problem.abscissae[first..][..forms.height()].fill(abscissa);
        problem.forms.entries_mut()[first * size..][..forms.entries().len()]
            .copy_from_slice(forms.entries());
    };

    let (mut kept, mut root, mut done, mut special) = (Buffer::new(), None, 0, 0);
    // On x = 0 the first form of the map is zero, which would give step 5 further quadrics.
    let mut next = 1;
    while done < plan.lines || kept.len() < plan.kept_lines {
        control.report(Stage::Adjoints, 0, conditions)?;
        let wanted = (plan.lines + plan.kept_lines - done - kept.len()).min(MOST_LANES);
        let abscissae = next..field.prime().min(next + wanted as u64);
        if abscissae.is_empty() || special > MOST_SPECIAL {
            return Ok(None);
        }
        next = abscissae.end;
        for solved in relations::on_lines(chart, plan, abscissae, control.work())? {
            let Some((line, relations)) = solved else {
                special += 1;
                continue;
            };
            if root.is_none() {
                control.report(Stage::Adjoints, 0, conditions)?;
                root = Poly::from_slice(&line.equation)?.roots(field)?.first().copied();
            }
            if root.is_some() && kept.len() < plan.kept_lines {
                let forms = function_from_traces(&line, plan, control.work())?;
                write(conditions + kept.len() * n, &forms, line.abscissa);
                kept.push(line)?;
            } else if done < plan.lines {
                write(done * plan.relations, &relations, line.abscissa);
                done += 1;
            } else {
                special += 1;
            }
        }
    }
    Ok(root.map(|root| (problem, kept, root)))
}

/// The coefficients of F_y w / dx as linear forms in the traces. The generators span all functions
/// on the line, since they have no more than m - n relations.
fn function_from_traces(
    line: &Line,
    plan: &Plan,
    counter: &WorkCounter<'_>,
) -> Interruptible<Matrix> {
    let (n, size, generators) = (line.points(), plan.generators, line.generators(plan, counter)?);
    let mut system = Matrix::zero_with(n, size + n, counter)?;
    for i in 0..n {
        let (left, hankel) = system.row_mut(i).split_at_mut(size);
        left.iter_mut().zip(generators.rows()).for_each(|(to, generator)| *to = generator[i]);
        hankel[..n - i].copy_from_slice(&line.equation[i + 1..]);
    }
    let echelon = system.echelon_with(&line.field, counter)?;
    let mut forms = Matrix::zero_with(n, size, counter)?;
    for (row, &pivot) in echelon.basis().rows().zip(echelon.pivots()).filter(|(_, j)| **j < size) {
        row[size..].iter().enumerate().for_each(|(k, &weight)| forms[(k, pivot)] = weight);
    }
    Ok(forms)
}
