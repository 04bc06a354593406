//! Singular. Its short notation, `3x2y`, is told from the names of the variables, in the core.

use super::{Program, SILENT, Spelling, index, take_digits};

pub(super) const PROGRAM: Program = Program {
    input: &[">"],
    results: &["[#]:"],
    chatter: &["Auf Wiedersehen."],
    banner: Some(["SINGULAR /", "FB Mathematik"]),
    declarations: "ring setring LIB load option short quit exit RETURN",
    comments: &[["/*", "*/"]],
    spell,
    ..SILENT
};

fn spell<'a>(before: &'a str, rest: &'a str) -> Option<Spelling<'a>> {
    let mut last = before.chars().rev();
    match rest.as_bytes()[0] {
        // S(1) is SymPy's number, and GF(7) no variable.
        b'(' if last.next().is_some_and(|c| c.is_alphabetic() && c != 'S') => {
            index(rest, "(", ")").filter(|_| !last.next().is_some_and(char::is_alphabetic))
        }
        // The second size in `matrix m[1][3] =`.
        b'[' if last.next() == Some(']') => {
            let after = take_digits(&rest[1..])?.1.strip_prefix(']')?;
            after.trim_start_matches(' ').starts_with('=').then_some(([""; 5], after))
        }
        _ => None,
    }
}
