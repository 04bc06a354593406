//! The Hilbert series and the Betti table, as comments and as JSON.

use crate::output::Answer;
use planarmap::groebner::{BettiTable, HilbertSeries};
use planarmap::text::print;
use serde_json::Value;

pub fn hilbert(answer: Answer, series: &HilbertSeries) -> Answer {
    let (degree, numerator) = (series.degree(), series.numerator());
    match series.dimension() {
        None => answer.comment("the ideal is the whole ring"),
        Some(dimension) => answer
            .comment(format_args!("dimension {dimension}, degree {degree}"))
            .comment(format_args!(
                "Hilbert series ({})/(1-t)^{dimension}",
                print::univariate(numerator, "t")
            )),
    }
    .member("dimension", series.dimension())
    .member("degree", degree)
    .member("hilbert_numerator", Value::from_iter(numerator.iter().copied()))
}

pub fn betti_comments(answer: Answer, table: &BettiTable) -> Answer {
    table.to_string().lines().fold(answer, Answer::comment)
}

/// The rows of the table, without the totals.
pub fn betti_json(table: &BettiTable) -> Value {
    let row = |row| Value::from_iter((0..table.columns()).map(|step| table.get(step, step + row)));
    Value::from_iter((0..table.rows()).map(row))
}
