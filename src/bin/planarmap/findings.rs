//! What `reconstruct` says about its maps, generic or not, over any field.

use crate::answer::{Answer, List, Shape};
use crate::options::Options;
use planarmap::Form;
use planarmap::general::{Cover, Findings, Source};
use planarmap::text::print::{self, Coefficient};
use std::fmt::Display;

/// One reconstruction.
pub struct Report<'a, T> {
    pub findings: Findings,
    pub curve: &'a Form<T>,
    /// Whether `--general` was given, which adds members to the JSON.
    pub is_general: bool,
}

impl<T: Coefficient> Report<'_, T> {
    /// Adds the kind of the map. `place` names the field, as in "over Q".
    pub fn describe(&self, answer: Answer, place: impl Display) -> Answer {
        let Findings { degree, source, cover, is_uniqueness_proved, invariants, .. } =
            self.findings;
        let (name, kind, bidegree) = match source {
            Source::Patch([a, b]) => {
                ("patch", format!("a patch of bidegree ({a}, {b})"), Some(vec![a, b]))
            }
            Source::Plane => {
                ("plane", format!("a map with d = {degree} that is not generic"), None)
            }
            _ => {
                ("plane-with-base-points", format!("a map with d = {degree} and base points"), None)
            }
        };
        let (n, is_whole) = (self.curve.degree(), cover == Cover::Whole);
        let answer = match invariants {
            Some(invariants) => answer.invariants(invariants, place),
            None => answer
                .comment(format_args!(
                    "{kind}, {place}: the curve of degree {n} is {} its branching curve",
                    if is_whole { "all of" } else { "a factor of" }
                ))
                .member("degree", degree)
                .member("curve_degree", n),
        };
        if !self.is_general {
            return answer;
        }
        let uniqueness = match is_uniqueness_proved {
            true => {
                "uniqueness is proved, among maps of this degree without base points that fold birationally onto the curve's main factor"
            }
            false => "uniqueness is not proved",
        };
        answer
            .comment(uniqueness)
            .member("generic", invariants.is_some())
            .member("source", name)
            .member("bidegree", bidegree)
            .member("whole", is_whole)
            .member("uniqueness_proved", is_uniqueness_proved)
    }

    /// Adds the maps. A script checks them if its test, that the Jacobian divides the pullback of
    /// the curve, applies.
    pub fn list<'m>(
        &self,
        answer: Answer,
        maps: impl Iterator<Item = &'m [Form<T>; 3]>,
        options: &Options,
    ) -> Answer
    where
        T: 'm,
    {
        match (self.findings.source, self.findings.cover) {
            (Source::Patch(_), _) => maps.fold(answer, |answer, forms| {
                let lines: Vec<_> =
                    forms.iter().map(|form| print::patch(form).to_string()).collect();
                let list = List::new("F", Shape::Sequence, &["s", "t"], lines.clone());
                answer.member("maps", vec![lines]).list(list)
            }),
            (Source::Plane, Cover::Whole) => answer.given_curve(self.curve, options).maps(maps),
            _ => answer.maps(maps),
        }
    }
}

/// Whether a branching curve of degree `n` is that of forms of degree `d` without base points.
pub fn has_full_degree(n: usize, d: usize) -> bool {
    n == 3 * d * (d - 1)
}

impl Answer {
    /// Says that a map has base points.
    #[must_use]
    pub fn base_points(self) -> Self {
        self.comment("the map is not generic: it has base points").member("generic", false)
    }
}
