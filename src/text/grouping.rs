//! Decides which pieces of a text make one polynomial, and which polynomials one map.
//!
//! A line that starts with a sign is the hard case: it may go on with the polynomial above it,
//! or be the next one.

use super::domain::Domain;
use super::fault::Step;
use super::grammar::expand::Expander;
use super::grammar::terms::Terms;
use super::lines::head;
use super::outline::{Link, Piece};
use super::source::Source;
use super::variables::{places, ranks, split_index};
use crate::control::WorkCounter;
use crate::error::Result;
use crate::memory::Buffer;

/// How much of a line is searched for brackets.
const GLANCE: usize = 1 << 16;

/// A polynomial, multiplied out, with what is known of its first piece.
pub(super) struct Polynomial<'a, V> {
    pub terms: Terms<V>,
    pub text: &'a str,
    expanded: bool,
    label: Option<&'a str>,
    starts_group: bool,
}

impl<'a, V> Polynomial<'a, V> {
    fn new(piece: &Piece<'a>, terms: Terms<V>) -> Self {
        let Piece { text, label, starts_group, .. } = *piece;
        Self { terms, text, expanded: is_expanded(text), label, starts_group }
    }

    /// Whether a line is expanded and leads with the same monomial, as the next form would.
    fn is_restarted_by(&self, line: &str, terms: &Terms<V>) -> bool {
        self.expanded
            && self.terms.monomials().next() == terms.monomials().next()
            && is_expanded(line)
    }

    /// Whether a line is expanded and mostly repeats monomials, as another curve would.
    fn is_repeated_by(
        &self,
        line: &str,
        terms: &Terms<V>,
        counter: &WorkCounter<'_>,
    ) -> Step<bool> {
        let shared = terms.monomials().try_fold(0, |shared, monomial| {
            Step::Ok(shared + usize::from(self.terms.find(monomial, counter)?.is_some()))
        })?;
        Ok(self.expanded && shared > 1 && 2 * shared > terms.len() && is_expanded(line))
    }
}

fn is_expanded(text: &str) -> bool {
    !head(text, GLANCE).contains(['(', '['])
}

/// The one polynomial of a curve: its left side less its right.
pub(super) fn curve_polynomial<'a, D: Domain>(
    source: Source<'a>,
    pieces: &[Piece<'a>],
    expander: &mut Expander<'a, D>,
) -> Result<Buffer<Polynomial<'a, D::Value>>> {
    let mut curve = Buffer::<Polynomial<'a, _>>::new();
    let mut on_right_side = false;
    for piece in pieces {
        let terms = expander.expand(piece.text)?;
        let Some(sum) = curve.last_mut() else {
            curve.push(Polynomial::new(piece, terms))?;
            continue;
        };
        let refuse = |message: &str| Err(source.syntax(piece.text, message));
        let locate = |fault| source.fault(piece.text, fault);
        match piece.link {
            Link::RightSide if on_right_side => {
                return refuse("a second `=`; a curve is one equation");
            }
            Link::RightSide => on_right_side = true,
            Link::Signed
                if piece.text.starts_with('-')
                    && !on_right_side
                    && sum
                        .is_repeated_by(piece.text, &terms, expander.counter)
                        .map_err(locate)? =>
            {
                return refuse(
                    "this line looks like a second polynomial, and a curve is one; if it goes on with the first, put its sign at the end of the line above",
                );
            }
            Link::Signed => {}
            Link::NewLine => {
                return refuse(
                    "a second polynomial starts here, and a curve is one; is an operator missing?",
                );
            }
            Link::Separated if is_decimal_comma(source, piece.text) => {
                return refuse(
                    "a comma stands between digits; write numbers with a decimal point and without separators",
                );
            }
            Link::Separated => {
                return refuse("a second polynomial starts here, and a curve is one");
            }
        }
        expander.combine(&mut sum.terms, &terms, on_right_side).map_err(locate)?;
    }
    Ok(curve)
}

/// Whether the piece follows a comma in the middle of a coefficient, as in `+1,5*x`.
fn is_decimal_comma(source: Source<'_>, piece: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let before = source.before(piece);
    let Some(before) = before.strip_suffix(',').filter(|before| before.ends_with(is_digit)) else {
        return false;
    };
    let start = before.trim_end_matches(is_digit).chars().next_back();
    piece.starts_with(is_digit) && start.is_none_or(|c| "+- \n".contains(c))
}

/// Whether the text is laid out as the printers do it: a form a line, three to a paragraph.
fn is_form_a_line(pieces: &[Piece<'_>]) -> bool {
    let paragraphs =
        pieces.iter().enumerate().all(|(at, piece)| piece.starts_group == (at % 3 == 0));
    let signs_fit = !pieces.iter().any(|piece| piece.text.starts_with('+'))
        || pieces.iter().all(|piece| piece.text.starts_with(['+', '-']));
    let unmarked = pieces[1..].iter().all(|piece| piece.link != Link::Separated);
    pieces.len().is_multiple_of(3) && (paragraphs || pieces.len() == 3) && signs_fit && unmarked
}

/// The forms of all maps in a row.
pub(super) fn map_polynomials<'a, D: Domain>(
    source: Source<'a>,
    pieces: &[Piece<'a>],
    expander: &mut Expander<'a, D>,
) -> Result<Buffer<Polynomial<'a, D::Value>>> {
    let form_a_line = is_form_a_line(pieces);
    let mut forms = Buffer::<Polynomial<'a, _>>::new();
    let mut joined = None;
    for piece in pieces {
        if piece.link == Link::RightSide {
            return Err(source.syntax(piece.text, "a map is three polynomials, not an equation"));
        }
        let terms = expander.expand(piece.text)?;
        let may_go_on = piece.link == Link::Signed && !form_a_line;
        let minus = piece.text.starts_with('-');
        match forms.last_mut().filter(|_| may_go_on) {
            Some(form)
                if !minus || !piece.starts_group && !form.is_restarted_by(piece.text, &terms) =>
            {
                expander
                    .combine(&mut form.terms, &terms, false)
                    .map_err(|fault| source.fault(piece.text, fault))?;
                joined = joined.or(Some(piece.text));
            }
            _ => forms.push(Polynomial::new(piece, terms))?,
        }
    }
    let could_all_be_forms = pieces.len().is_multiple_of(3)
        && pieces[1..]
            .iter()
            .all(|piece| piece.link != Link::Separated && !piece.text.starts_with('+'));
    if let Some(line) = joined.filter(|_| could_all_be_forms || !forms.len().is_multiple_of(3)) {
        let message = format_args!(
            "it is unclear whether this line starts a form or goes on with one; \
             a map has three forms, so put commas between them"
        );
        return Err(source.syntax(line, message));
    }
    check_triples(source, &forms)?;
    forms.chunks_mut(3).for_each(sort_by_label);
    Ok(forms)
}

/// Fails unless the forms come in threes, in step with any empty lines and lists.
fn check_triples<V>(source: Source<'_>, forms: &[Polynomial<'_, V>]) -> Result<()> {
    let one_group = forms.len() == 3 || forms.iter().all(|form| form.starts_group);
    let mut groups = forms.chunk_by(|_, next| one_group || !next.starts_group);
    let Some(group) = groups.find(|group| !group.len().is_multiple_of(3)) else { return Ok(()) };
    let comma = group.iter().any(|form| is_decimal_comma(source, form.text));
    let hint = if comma { "; write decimals with a point" } else { "" };
    let message =
        format_args!("a map has three polynomials, but here the count is {}{hint}", group.len());
    Err(source.syntax(group[0].text, message))
}

/// Puts forms that are labelled x, y, z or F0, F1, F2 in that order.
fn sort_by_label<V>(forms: &mut [Polynomial<'_, V>]) {
    let [Some(a), Some(b), Some(c)] = [0, 1, 2].map(|at| forms[at].label) else { return };
    let letter =
        |label: &str| ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(label));
    let index = |label| Some(split_index(label)).filter(|split| split.0 == split_index(a).0)?.1;
    if let Some(mut order) = places(&[a, b, c], letter).or_else(|| ranks(&[a, b, c], index)) {
        for at in [0, 0, 1] {
            let place = order[at];
            forms.swap(at, place);
            order.swap(at, place);
        }
    }
}
