//! What names a polynomial: `B :=`, `poly f =`, `F(x, y, z) =`, `(s : t : u) ->`, `Curve:`.

use super::{Link, Outline, Subject, WRAPPERS, take_piece};
use crate::error::Result;
use crate::text::grammar::names::{FAMILIES, same};
use crate::text::grammar::token::{Kind, Tokens, is_among};
use crate::text::lines::{head, tail};

/// Words that stand before a name, or before the polynomial itself.
const KEYWORDS: &str = "poly ideal map list def vector matrix let local my toString print return";
/// How many tokens a label may have, and how many labels an item.
const LONGEST: usize = 12;
/// How many tokens of a polynomial are searched for its variables.
const GLANCE: usize = 256;

impl<'a> Outline<'a> {
    /// Takes all labels that are next.
    pub(super) fn take_labels(&mut self, tokens: &mut Tokens<'a>, depth: usize) -> Result<()> {
        for _ in 0..LONGEST {
            if !self.take_label(tokens, depth)? {
                break;
            }
            self.link = Link::Separated;
        }
        Ok(())
    }

    fn take_label(&mut self, tokens: &mut Tokens<'a>, depth: usize) -> Result<bool> {
        let mut ahead = *tokens;
        let mut name = ahead.take_if(Kind::Word).map(|word| word.text);
        let keyword =
            name.filter(|word| is_among(word, KEYWORDS) && self.subject != Subject::System);
        if keyword.is_some() && matches!(ahead.peek().kind, Kind::Word | Kind::Number | Kind::Minus)
        {
            *tokens = ahead;
            // Singular's `map f = r, ...` names a ring first.
            let mut map = ahead;
            let start = [Kind::Word, Kind::Equals, Kind::Word, Kind::Comma];
            if keyword == Some("map") && start.into_iter().all(|kind| map.advance().kind == kind) {
                *tokens = map;
            }
            return Ok(true);
        }
        if let Some(arguments) = take_function_head(tokens) {
            self.declarations.push(arguments)?;
            return Ok(true);
        }
        // A caption of one or more words.
        let mut caption = ahead;
        let end =
            caption.by_ref().take(LONGEST).find(|word| word.kind != Kind::Word || word.breaks > 0);
        if depth == 0
            && end.is_some_and(|end| end.kind == Kind::Colon && end.breaks == 0)
            && name.is_some_and(|name| self.is_name(name, caption))
            && !is_pair(caption)
            && !self.source.before(tokens.rest).trim_end_matches(' ').ends_with(':')
        {
            self.source.note(tokens.skip_to(caption), "took % for a caption")?;
            self.label = name;
            return Ok(true);
        }
        // Rational(1, 2) is a number.
        if name.is_some_and(|name| { ahead }.take_call(name).is_some()) {
            return Ok(false);
        }
        let arguments = take_arguments(&mut ahead);
        if name.is_none() && arguments.is_none() {
            return Ok(false);
        }
        let is_label = match ahead.advance().kind {
            Kind::Defines => true,
            Kind::Equals if self.subject == Subject::System => false,
            Kind::Equals if self.subject == Subject::Maps || arguments.is_some() => true,
            Kind::Equals => match name {
                Some(name) if self.is_name(name, ahead) && !self.is_left_side(name, ahead) => {
                    self.source
                        .note(name, "took % for the name of the curve, not for a variable")?;
                    true
                }
                _ => false,
            },
            _ => false,
        };
        if is_label {
            name = name.or(self.label);
            (*tokens, self.label) = (ahead, name);
            self.declarations.extend(arguments)?;
        }
        Ok(is_label)
    }

    /// Whether `word` names what follows it. If it is made of variables, it is a term.
    fn is_name(&self, word: &str, following: Tokens<'_>) -> bool {
        let usual = match self.subject {
            Subject::Curve => "xyz",
            Subject::Maps => "stu",
            Subject::System => return false,
        };
        let words = self.words(following);
        let mut letters = word.chars().filter(|c| c.is_alphabetic()).take(4);
        word.starts_with('_')
            || !letters.all(|c| usual.contains(c) || words.clone().any(|word| word.contains(c)))
    }

    /// The first words of the polynomial that is next.
    fn words<'t>(&self, following: Tokens<'t>) -> impl Iterator<Item = &'t str> + Clone + use<'t> {
        let mut end = following;
        take_piece(&mut end, false);
        let len = following.rest.len() - end.rest.len();
        let mut piece = following;
        piece.rest = &piece.rest[..len];
        let words = piece.take(GLANCE).filter(|token| token.kind == Kind::Word);
        words.map(|token| token.text).filter(|word| !is_among(word, WRAPPERS))
    }

    /// Whether `word` is a term after all, as in `v = u^2`, though the right side lacks its letters.
    fn is_left_side(&self, word: &str, right: Tokens<'_>) -> bool {
        let before = self.source.before(word);
        let keyword = tail(before, GLANCE).split_whitespace().next_back().unwrap_or_default();
        if word.starts_with('_') || is_among(keyword, KEYWORDS) && before.ends_with(' ') {
            return false;
        } else if !self.given.is_empty() {
            let is_given = |c: char| self.given.iter().any(|name| name.chars().eq([c]));
            return self.given.iter().any(|name| same(name, word)) || letters(word).all(is_given);
        }
        let words = self.words(right);
        let first = words.clone().next();
        let is_one_variable =
            words.clone().all(|each| Some(each) == first && letters(each).count() == 1);
        let mut all = letters(word).chain(words.flat_map(letters));
        let is_upper = all.clone().next().is_some_and(char::is_uppercase);
        let in_family = FAMILIES
            .iter()
            .any(|family| all.clone().all(|c| family.contains(c.to_ascii_lowercase())));
        all.all(|c| c.is_uppercase() == is_upper)
            && match letters(word).count() {
                // A curve in one variable is a pencil of lines, which no one means. Only f and g
                // are more often functions than variables.
                1 => is_one_variable && first.is_some() && !word.starts_with(['f', 'g', 'F', 'G']),
                _ => in_family,
            }
    }
}

fn letters(word: &str) -> impl Iterator<Item = char> + Clone {
    word.chars().take(GLANCE).filter(|c| c.is_alphabetic())
}

/// Whether `b : c` is next, so that what came before was the `a` of `a : b : c`.
fn is_pair(mut tokens: Tokens<'_>) -> bool {
    let mut colon_follows = || {
        take_piece(&mut tokens, true);
        tokens.advance().kind == Kind::Colon
            && tokens.peek().breaks == 0
            && tokens.peek().kind != Kind::End
    };
    colon_follows() && !colon_follows()
}

/// Takes Python's `lambda x, y, z:` or MATLAB's `@(x, y, z)`.
fn take_function_head<'a>(tokens: &mut Tokens<'a>) -> Option<&'a str> {
    let mut ahead = *tokens;
    match ahead.advance().text {
        "@" => {
            take_arguments(&mut ahead)?;
        }
        "lambda" if ahead.peek().kind == Kind::Word => {
            let end = ahead
                .by_ref()
                .take(LONGEST)
                .find(|token| !matches!(token.kind, Kind::Word | Kind::Comma));
            end.filter(|end| end.kind == Kind::Colon)?;
        }
        _ => return None,
    }
    Some(tokens.skip_to(ahead))
}

/// Takes two or more variables or indices in brackets.
fn take_arguments<'a>(tokens: &mut Tokens<'a>) -> Option<&'a str> {
    let mut ahead = *tokens;
    ahead.take_if(Kind::Open)?;
    for count in 0..LONGEST {
        ahead.next().filter(|token| matches!(token.kind, Kind::Word | Kind::Number))?;
        match ahead.advance().kind {
            Kind::Comma | Kind::Colon => {}
            Kind::Close if count > 0 => return Some(tokens.skip_to(ahead)),
            _ => break,
        }
    }
    None
}

/// Takes the rings that come first in `map(R, S, {...})` and `Curve(P, ...)`, or the free modules
/// in `map(R^1, R^{{-6}}, {{...}})`.
pub(super) fn skip_rings(tokens: &mut Tokens<'_>) {
    for _ in 0..2 {
        let mut ahead = *tokens;
        if !ahead.advance().text.starts_with(char::is_uppercase) {
            return;
        }
        let is_module = ahead.take_if(Kind::Power).is_some()
            && !take_piece(&mut ahead, false).contains(char::is_alphabetic)
            && head(ahead.rest, GLANCE).contains('{');
        let is_ring = { *tokens }.nth(1).is_some_and(|next| next.kind == Kind::Comma);
        if (is_ring || is_module) && ahead.advance().kind == Kind::Comma {
            *tokens = ahead;
        }
    }
}
