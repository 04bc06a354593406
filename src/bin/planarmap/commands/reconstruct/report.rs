//! What `reconstruct` says about its maps, generic or not, over any field.

use crate::commands::exact_field::Algorithm;
use crate::options::Options;
use crate::output::{Answer, List, ListKind};
use planarmap::general::{Cover, Findings, Source};
use planarmap::text::print::{self, Coefficient};
use planarmap::{Form, Method};

/// One reconstruction.
pub struct Report {
    pub findings: Findings,
    pub curve_degree: usize,
    /// `--general` and `--method traces` add members to the JSON.
    pub algorithm: Algorithm,
}

impl Report {
    /// Adds the kind of the map. `field` is as in "over Q".
    pub fn describe(&self, answer: Answer, field: &str) -> Answer {
        let Findings { degree, source, cover, is_uniqueness_proved, invariants, .. } =
            self.findings;
        let is_by_traces = self.algorithm == Algorithm::Generic(Method::Traces);
        let (name, kind, bidegree) = match source {
            Source::Patch([a, b]) => {
                ("patch", format!("a patch of bidegree ({a}, {b})"), Some(vec![a, b]))
            }
            Source::Plane if is_by_traces => {
                ("plane", format!("a map with d = {degree} that is not shown to be generic"), None)
            }
            Source::Plane => {
                ("plane", format!("a map with d = {degree} that is not generic"), None)
            }
            _ => {
                ("plane-with-base-points", format!("a map with d = {degree} and base points"), None)
            }
        };
        let (n, is_whole) = (self.curve_degree, cover == Cover::Whole);
        let answer = match invariants {
            Some(invariants) => answer.invariants(invariants, field),
            None => answer
                .comment(format_args!(
                    "{kind}, {field}: the curve of degree {n} is {} its branching curve",
                    if is_whole { "all of" } else { "a factor of" }
                ))
                .member("degree", degree)
                .member("curve_degree", n),
        };
        if is_by_traces {
            return answer.member("genericity_proved", invariants.is_some());
        } else if self.algorithm != Algorithm::General {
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
    pub fn add_maps<T: Coefficient>(
        &self,
        answer: Answer,
        curve: &Form<T>,
        maps: &[&[Form<T>; 3]],
        options: &Options,
    ) -> Answer {
        match (self.findings.source, self.findings.cover) {
            (Source::Patch(_), _) => maps.iter().fold(answer, |answer, forms| {
                let lines: Vec<_> =
                    forms.iter().map(|form| print::patch(form).to_string()).collect();
                let list = List::new("F", ListKind::Sequence, &["s", "t"], lines.clone());
                answer.member("maps", vec![lines]).list(list)
            }),
            (Source::Plane, Cover::Whole) => {
                answer.given_curve(curve, options).maps(maps.iter().copied())
            }
            _ => answer.maps(maps.iter().copied()),
        }
    }
}
