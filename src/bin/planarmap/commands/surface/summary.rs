//! The parts of the summary that all domains share.

use crate::output::{self, Answer};
use planarmap::camera::Camera;
use planarmap::contour::views::Warnings;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A file's name for a comment, which must stay on its line.
pub fn name(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "?")
}

/// A measure to three significant digits, without an exponent where that is short.
pub fn rounded(value: f64) -> String {
    match value.log10().floor() {
        exponent @ -4.0..6.0 => format!("{value:.*}", (2.0 - exponent).max(0.0) as usize),
        _ => format!("{value:.2e}"),
    }
}

/// The predicted error, which is a fraction of the diameter, and not finite if it is unknown.
pub fn error(answer: Answer, predicted: f64, diameter: f64) -> Answer {
    let size = rounded(diameter);
    let line = if predicted.is_finite() {
        let (length, percent) = (rounded(predicted * diameter), 100.0 * predicted);
        format!(
            "predicted error {length} world units: {percent:.2}% of the object's diameter of {size}"
        )
    } else {
        format!("no predicted error; the object's diameter is {size} world units")
    };
    answer.comment(line).member("diameter", diameter).member("predicted_error", predicted)
}

/// Says what the predicted error of a whole object leaves out.
pub fn hollows(answer: Answer) -> Answer {
    answer.comment("no outline shows a hollow: the surface covers any, and its predicted error leaves them out")
}

/// Each view's RMS, and its camera if that was corrected.
pub fn views(
    mut answer: Answer,
    paths: &[PathBuf],
    view_rms: &[f64],
    cameras: &[Camera],
    are_corrected: bool,
) -> Answer {
    let mut each = Vec::new();
    for ((path, &rms), camera) in paths.iter().zip(view_rms).zip(cameras) {
        answer =
            answer.comment(format_args!("view {}, {}: RMS {rms:.2} px", each.len(), name(path)));
        if are_corrected {
            answer = answer.comment(format_args!("  corrected camera {:?}", camera.matrix()));
        }
        each.push(json!({"file": name(path), "rms": rms, "camera": camera.matrix()}));
    }
    answer.member("views", each)
}

/// Each warning as a flag and as a sentence, which also goes to standard error. `more` is a further sentence.
pub fn warnings(mut answer: Answer, warnings: Warnings, more: Option<String>) -> Answer {
    let sentences: Vec<_> = warnings.messages().map(String::from).chain(more).collect();
    for sentence in &sentences {
        output::warning(sentence);
        answer = answer.comment(format_args!("warning: {sentence}"));
    }
    answer
        .member("underdetermined", warnings.underdetermined)
        .member("ambiguous", warnings.ambiguous)
        .member("misfit", warnings.misfit)
        .member("contradictory", warnings.contradictory)
        .member("ignored_parts", warnings.ignored_parts)
        .member("warnings", Value::from(sentences))
}
