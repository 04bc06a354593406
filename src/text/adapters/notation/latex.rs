//! LaTeX's commands.

use super::Notation;
use crate::error::{Result, Status};
use crate::text::adapters::programs::Spelling;
use crate::text::grammar::token::{digit_count, is_among};
use crate::text::lines::head;

/// Commands that only size, space or style what follows.
const TYPESETTING: &str = "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl \
    Biggr quad qquad displaystyle textstyle nonumber notag newline allowbreak linebreak cr \
    enspace thinspace small footnotesize scriptsize tiny noindent rm it bf";
/// Commands that go with their argument.
const WITH_ARGUMENT: &str = "begin end label tag hspace vspace phantom hphantom vphantom";
/// Commands whose argument stays.
const FONTS: &str =
    "mathit mathrm mathbf mathsf mathtt mathcal boldsymbol operatorname text texttt";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi \
    rho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega";

/// What a pair of braces encloses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Numerator,
    Denominator,
    Styled,
}

/// The open braces that belong to a command, each with its depth.
#[derive(Default)]
pub(super) struct Braces {
    depth: usize,
    open: heapless::Vec<(usize, Role), 16>,
    awaited: Option<Role>,
    pub seen_latex: bool,
    pub in_matrix: bool,
    /// Whether that matrix is an `array` in brackets.
    in_array: bool,
}

/// What follows the group that `text` starts with.
fn after_group(text: &str, open: char, close: char) -> Option<&str> {
    let inner = text.strip_prefix(open)?;
    inner[inner.find([open, close])?..].strip_prefix(close)
}

/// Rewrites `_{0}`, an exponent before an index, and the thin space in `24\,417`.
pub(super) fn spell<'a>(before: &'a str, rest: &'a str) -> Option<Spelling<'a>> {
    match rest.as_bytes() {
        [b'_', b'{', ..] => {
            script(&rest[1..]).map(|(index, after)| (["_", index, " ", "", ""], after))
        }
        [b'^', ..] => {
            let (exponent, after) = script(&rest[1..])?;
            let (index, after) = script(after.strip_prefix('_')?)?;
            Some((["_", index, "^", exponent, " "], after))
        }
        [b'\\', b',', group @ ..] if digit_count(group) == 3 => {
            let digits = before.bytes().rev().take(4).take_while(u8::is_ascii_digit).count();
            let is_script = before[..before.len() - digits]
                .ends_with(|c: char| c.is_alphabetic() || c == '^' || c == '_');
            ((1..=3).contains(&digits) && !is_script).then_some(([""; 5], &rest[2..]))
        }
        _ => None,
    }
}

/// The digits of a superscript or a subscript, and what follows it.
fn script(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('{');
    let start = inner.unwrap_or(text);
    let (digits, rest) = start.split_at(digit_count(start.as_bytes()));
    let rest = if inner.is_some() { rest.strip_prefix('}')? } else { rest };
    (!digits.is_empty()).then_some((digits, rest))
}

impl<'a> Notation<'a, '_, '_> {
    /// Rewrites the command that `rest` starts with, and gives what follows it.
    pub(super) fn command(&mut self, rest: &'a str) -> Result<&'a str> {
        self.braces.seen_latex = true;
        let letters = rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
        let (name, after) = rest[1..].split_at(letters);
        let (piece, after) = match (name, after.as_bytes()) {
            ("", [b'\\', ..]) if self.ends_entry(&after[1..]) => (";", &after[1..]),
            ("", [b'\\', b'[', ..]) => {
                let spacing = after_group(&after[1..], '[', ']');
                (" ", spacing.unwrap_or(&after[1..]))
            }
            ("", [b'\\' | b',' | b';' | b':' | b'!' | b' ' | b'(' | b')' | b'[' | b']', ..]) => {
                (" ", &after[1..])
            }
            // PARI/GP's product, and its matrices.
            ("", [b'*', ..]) => ("*", &after[1..]),
            ("pmatrix", [b'{', ..]) => {
                self.braces.in_matrix = true;
                (" ", after)
            }
            ("cr", _) if self.braces.in_matrix => (";", after),
            ("", [b'{', ..]) => ("(", &after[1..]),
            ("", [b'}', ..]) => (")", &after[1..]),
            ("left" | "right", [b'.', ..]) => (" ", &after[1..]),
            ("cdot" | "times" | "ast", _) => (" *", after),
            ("colon", _) => (":", after),
            ("equiv", _) => ("=", after),
            ("dots" | "cdots" | "ldots", _) => ("…", after),
            ("coloneqq", _) => (":=", after),
            ("mapsto" | "longmapsto", _) => ("->", after),
            ("pmod" | "bmod" | "mod", _) => (" mod ", after),
            ("frac" | "dfrac" | "tfrac", _) => return self.fraction(rest, after.trim_start()),
            _ if is_among(name, TYPESETTING) => (" ", after),
            (_, [b'{', ..]) if is_among(name, FONTS) => {
                self.braces.awaited = Some(Role::Styled);
                (" ", after)
            }
            _ if is_among(name, GREEK) => {
                self.put(rest, " ")?;
                (name, after)
            }
            _ => match after_group(after, '{', '}').filter(|_| is_among(name, WITH_ARGUMENT)) {
                Some(tail) if name == "begin" && after.starts_with("{array}") => {
                    // Outside brackets, an array only aligns the lines of a formula.
                    self.braces.in_matrix =
                        matches!(self.last_mark, b'(' | b'[') && tail.starts_with("{c");
                    self.braces.in_array = self.braces.in_matrix;
                    (" ", after_group(tail, '{', '}').unwrap_or(tail))
                }
                Some(tail) => {
                    if after[..after.len() - tail.len()].ends_with("matrix}")
                        || after.starts_with("{array}")
                    {
                        (self.braces.in_matrix, self.braces.in_array) = (name == "begin", false);
                    }
                    (" ", tail)
                }
                None => (&rest[..=letters], after),
            },
        };
        self.put(rest, piece)?;
        Ok(after)
    }

    /// Whether a `&` or `\\`, with `after` it, ends an entry of a matrix. Beside an operator, those
    /// of an array only align a formula.
    pub(super) fn ends_entry(&self, after: &str) -> bool {
        let aligns = || {
            // The formula may go on in the next line.
            let next = &self.source.text[self.source.before(after).len()..];
            let next = head(next, 64).trim_start_matches(|c: char| c.is_whitespace() || c == '&');
            b"+-*=:,;([".contains(&self.last_mark) || next.starts_with(['+', '=', ':'])
        };
        self.braces.in_matrix && !(self.braces.in_array && aligns())
    }

    /// Turns `\frac{a}{b}` into `((a)/(b))`. An argument may also be a bare digit.
    fn fraction(&mut self, command: &'a str, arguments: &'a str) -> Result<&'a str> {
        self.put(command, "(")?;
        if arguments.starts_with(|c: char| c.is_ascii_digit()) {
            let rest = self.replace(arguments, 1, &arguments[..1])?;
            return self.denominator(rest);
        }
        self.await_group(arguments, Role::Numerator)
    }

    fn denominator(&mut self, rest: &'a str) -> Result<&'a str> {
        self.put(rest, "/")?;
        let rest = rest.trim_start();
        if rest.starts_with(|c: char| c.is_ascii_digit()) {
            let rest = self.replace(rest, 1, &rest[..1])?;
            return self.replace(rest, 0, ")");
        }
        self.await_group(rest, Role::Denominator)
    }

    fn await_group(&mut self, rest: &'a str, role: Role) -> Result<&'a str> {
        if !rest.is_empty() && !rest.starts_with('{') {
            return Err(self.source.syntax(rest, "a fraction needs its two parts in braces"));
        }
        self.braces.awaited = Some(role);
        Ok(rest)
    }

    /// Rewrites the brace that `rest` starts with, and gives what follows it.
    pub(super) fn brace(&mut self, rest: &'a str) -> Result<&'a str> {
        let braces = &mut self.braces;
        let (brace, after) = rest.split_at(1);
        if brace == "{" {
            // An empty group only steers spacing.
            if let (Some(after), None) = (after.strip_prefix('}'), braces.awaited) {
                return self.replace(after, 0, if self.braces.seen_latex { " " } else { "{}" });
            }
            braces.depth += 1;
            let role = braces.awaited.take();
            if role.is_some_and(|role| braces.open.push((braces.depth, role)).is_err()) {
                let message = format_args!("fractions pass the limit on nesting, 16 deep");
                return Err(self.source.error(rest, Status::LimitExceeded, message));
            }
            return self.replace(rest, 1, if role == Some(Role::Styled) { "" } else { brace });
        }
        let depth = braces.depth;
        braces.depth = depth.saturating_sub(1);
        let role = braces.open.last().filter(|open| open.0 == depth).map(|open| open.1);
        braces.open.truncate(braces.open.len() - usize::from(role.is_some()));
        match role {
            Some(Role::Numerator) => self.put(rest, brace).and_then(|()| self.denominator(after)),
            Some(Role::Denominator) => self.replace(rest, 1, "})"),
            Some(Role::Styled) => {
                self.replace(rest, 1, if after.starts_with('_') { "" } else { " " })
            }
            None => self.replace(rest, 1, brace),
        }
    }
}
