//! Tells the variables in the words of a text: `x_0` and `alpha` are one, `xy` and `x2y` are not.

use super::token::{Kind, Tokens, digit_count, is_among, saturating_value};
use crate::error::{Error, Result, Status};
use crate::memory::{Buffer, Fallible};
use crate::text::fault::Fault;
use crate::text::limits::MAX_NAME;
use crate::text::source::{Quoted, Source};

/// Letters that people use together, each group in the order of its coordinates.
pub(in crate::text) const FAMILIES: [&str; 4] = ["xyz", "stu", "uvw", "abc"];
/// Words that are surely no variables.
const NOT_VARIABLES: &str = "sqrt Sqrt root RootOf Root sin cos tan exp log ln abs Sin Cos Exp \
    Log Abs pi Pi π nan NaN inf Inf infinity Infinity None null undefined";

/// How a word is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// It is one variable.
    Whole,
    /// Each letter is one, with the digits after it as its index: `x0x1`.
    Indexed,
    /// Each letter is one, with the digits after it as its exponent: Singular's `x2y`.
    Short,
}

/// The variables of a text, numbered.
pub(in crate::text) struct Names<'a> {
    /// Each name with its number. A system's are sorted by name, and others by number.
    entries: Buffer<(&'a str, usize)>,
    style: Style,
    ternary: bool,
}

/// The first distinct items of a sequence: one more than a form has variables.
type Few<T> = heapless::Vec<T, 4>;

fn note<T: PartialEq>(few: &mut Few<T>, item: T) {
    if !few.is_full() && !few.contains(&item) {
        let _ = few.push(item);
    }
}

/// Whether two names are the same, as `x0` and `x_0` are, and Mathematica's `x_` and `x`.
pub(in crate::text) fn same(a: &str, b: &str) -> bool {
    a.bytes().filter(|&c| c != b'_').eq(b.bytes().filter(|&c| c != b'_'))
}

/// Calls `visit` with each word of the pieces that is no call, and the tokens after it.
fn for_each_word<'a>(
    pieces: impl Iterator<Item = Tokens<'a>>,
    mut visit: impl FnMut(&'a str, Tokens<'a>) -> Result<()>,
) -> Result<()> {
    for mut tokens in pieces {
        while let Some(word) = tokens.next_word() {
            if tokens.take_call(word).is_none() {
                visit(word, tokens)?;
            }
        }
    }
    Ok(())
}

/// What the words of a text show about its style.
#[derive(Default)]
struct Survey<'a> {
    words: Few<&'a str>,
    letters: Few<char>,
    longest_run: usize,
    doubled_letter: bool,
    bare_digits: bool,
    /// A word has the digit 0 or 1 alone, or a power follows its digits.
    surely_indices: bool,
    /// A `*` follows the digits of a word.
    likely_indices: bool,
}

impl<'a> Survey<'a> {
    fn add(&mut self, word: &'a str, after: Tokens<'_>) {
        note(&mut self.words, word);
        let (mut rest, mut run, mut last) = (word, 0, ' ');
        while let Some(letter) = rest.chars().next() {
            let (name, digits) = take_letter(&mut rest);
            note(&mut self.letters, letter);
            self.doubled_letter |= letter == last;
            let bare = digits.is_empty() && name.len() == letter.len_utf8();
            self.longest_run = self.longest_run.max(run + 1);
            (run, last) = if bare { (run + 1, letter) } else { (0, ' ') };
            if !digits.is_empty() {
                let next = if rest.is_empty() { after.peek().kind } else { Kind::Word };
                self.bare_digits = true;
                self.surely_indices |=
                    digits == "1" || digits.starts_with('0') || next == Kind::Power;
                self.likely_indices |= next == Kind::Times;
            }
        }
    }

    fn style(&self) -> Style {
        let many = self.words.is_full();
        let indices = self.surely_indices
            || !many && self.likely_indices
            || self.letters.len() == 1 && self.words.len() > 1;
        let in_family =
            |family: &&str| self.letters.iter().all(|c| family.contains(c.to_ascii_lowercase()));
        let split = if self.letters.contains(&'_') {
            false
        } else if many {
            !self.letters.is_full() || self.longest_run <= 3
        } else {
            !self.doubled_letter && FAMILIES.iter().any(in_family)
                || self.longest_run == 1 && !self.letters.is_full()
        };
        match (split, self.bare_digits && !indices) {
            (false, _) => Style::Whole,
            (true, false) => Style::Indexed,
            (true, true) => Style::Short,
        }
    }
}

/// Takes a letter with any `_` and index, and then any digits.
fn take_letter<'a>(rest: &mut &'a str) -> (&'a str, &'a str) {
    let mut len = rest.chars().next().map_or(0, char::len_utf8);
    if let [b'_', index @ ..] = &rest.as_bytes()[len..]
        && digit_count(index) > 0
    {
        len += 1 + digit_count(index);
    }
    let (name, after) = rest.split_at(len);
    let (digits, after) = after.split_at(digit_count(after.as_bytes()));
    *rest = after;
    (name, digits)
}

impl<'a> Names<'a> {
    /// The variables of a system, which are distinct.
    pub fn declared(names: impl Iterator<Item = &'a str>) -> Fallible<Self> {
        let mut entries = Buffer::collect(names.zip(0..))?;
        entries.sort_unstable();
        Ok(Self { entries, style: Style::Whole, ternary: false })
    }

    /// The at most three variables of the pieces, numbered as they appear. The caller may have
    /// `given` their names.
    pub fn of_forms(
        source: Source<'a>,
        pieces: impl Iterator<Item = &'a str> + Clone,
        given: &[&str],
    ) -> Result<Self> {
        let pieces = pieces.map(|piece| Tokens::new(piece, source.counter));
        let mut survey = Survey::default();
        for_each_word(pieces.clone(), |word, after| {
            if word.len() == 1
                && survey.words.iter().any(|seen| seen.as_bytes() == [word.as_bytes()[0]])
            {
                return Ok(());
            }
            if word.len() > 1 && is_among(word.split('_').next().unwrap_or(word), NOT_VARIABLES) {
                let message = format_args!(
                    "{} cannot be read: coefficients must be finite integers, fractions or decimals",
                    Quoted(word)
                );
                return Err(source.syntax(word, message));
            }
            if word.starts_with('_') && digit_count(&word.as_bytes()[1..]) > 0 {
                return Err(
                    source.syntax(word, format_args!("an index must follow its variable directly"))
                );
            }
            survey.add(word, after);
            Ok(())
        })?;
        let is_given = |word: &&str| given.iter().any(|name| same(name, word));
        let one_letter = |name: &&str| name.chars().filter(|c| c.is_alphabetic()).count() == 1;
        let style = match given {
            [] => survey.style(),
            _ if !given.iter().all(one_letter)
                || !survey.words.is_full() && survey.words.iter().all(is_given) =>
            {
                Style::Whole
            }
            _ if given.iter().any(|name| name.ends_with(|c: char| c.is_ascii_digit())) => {
                Style::Indexed
            }
            _ => Style::Short,
        };
        let mut names = Self { entries: Buffer::new(), style, ternary: true };
        let mut add = |word| names.add_word(source, word, given);
        if survey.words.is_full() {
            for_each_word(pieces, |word, _| add(word))?;
        } else {
            survey.words.iter().try_for_each(|word| add(word))?;
        }
        if names.entries.iter().all(|(name, _)| survey.words.contains(name))
            && !survey.words.is_full()
            && survey.words.iter().all(|word| names.index(word).is_some())
        {
            // Each word is one variable, which is quicker to read.
            names.style = Style::Whole;
        }
        Ok(names)
    }

    fn add_word(&mut self, source: Source<'_>, word: &'a str, given: &[&str]) -> Result<()> {
        let mut rest = word;
        while !rest.is_empty() {
            let (name, _) = self.take_factor(&mut rest);
            if self.index(name).is_some() {
                continue;
            } else if name.len() > MAX_NAME {
                return Err(source.fault(name, Fault::Name));
            } else if !given.is_empty() && !given.iter().any(|each| same(each, name)) {
                let message =
                    format_args!("{} is not among the variables that were given", Quoted(name));
                return Err(source.error(name, Status::InvalidInput, message));
            } else if let [(a, _), (b, _), (c, _)] = self.entries[..] {
                let [name_shown, a, b, c] = [name, a, b, c].map(Quoted);
                let message = format_args!(
                    "too many variables: {name_shown} is a fourth after {a}, {b} and {c}, and the limit is three \
                     (a comment starts with #)"
                );
                return Err(source.error(name, Status::InvalidInput, message));
            }
            self.entries.push((name, self.entries.len()))?;
        }
        Ok(())
    }

    /// The length of a monomial.
    #[inline]
    pub fn width(&self) -> usize {
        if self.ternary { 3 } else { self.entries.len() }
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.entries.iter().map(|entry| entry.0)
    }

    /// Takes the next variable off a word, with the exponent if that is part of the word.
    #[inline]
    pub fn take_factor(&self, rest: &mut &'a str) -> (&'a str, Option<u64>) {
        let word = *rest;
        if self.style == Style::Whole {
            *rest = "";
            return (word, None);
        }
        match take_letter(rest) {
            (name, digits) if self.style == Style::Short && !digits.is_empty() => {
                (name, Some(saturating_value(digits)))
            }
            _ => (&word[..word.len() - rest.len()], None),
        }
    }

    /// The number of a variable.
    #[inline]
    pub fn index(&self, name: &str) -> Option<usize> {
        if self.ternary {
            return self
                .entries
                .iter()
                .position(|entry| entry.0.bytes().eq(name.bytes()))
                .or_else(|| self.iter().position(|each| same(each, name)));
        }
        self.entries.binary_search_by_key(&name, |entry| entry.0).ok().map(|at| self.entries[at].1)
    }

    #[cold]
    pub fn unknown(&self, source: Source<'_>, name: &str) -> Error {
        source.syntax(name, format_args!("{} is not a declared variable", Quoted(name)))
    }
}
