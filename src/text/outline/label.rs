//! What names a polynomial: `B :=`, `poly f =`, `F(x, y, z) =`, `(s : t : u) ->`, `Curve:`.

use super::{Link, Outline, Subject, WRAPPERS};
use crate::error::Result;
use crate::text::token::{Kind, Tokens, is_among};

/// Words that stand before a name, or before the polynomial itself.
const KEYWORDS: &str = "poly ideal map list def vector matrix let local my toString print return";
/// How many tokens a label may have, and how many labels an item.
const LONGEST: usize = 12;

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
        // A caption of several words.
        let mut caption = ahead;
        let end =
            caption.by_ref().take(LONGEST).find(|word| word.kind != Kind::Word || word.breaks > 0);
        if depth == 0
            && name.is_some_and(|name| self.is_name(name, caption))
            && end.is_some_and(|end| end.kind == Kind::Colon && end.breaks == 0)
        {
            (*tokens, self.label) = (caption, name);
            return Ok(true);
        }
        let arguments = take_arguments(&mut ahead);
        if name.is_none() && arguments.is_none() {
            return Ok(false);
        }
        let is_label = match ahead.advance().kind {
            Kind::Defines => true,
            Kind::Equals if self.subject == Subject::System => false,
            Kind::Equals if self.subject == Subject::Maps || arguments.is_some() => true,
            Kind::Equals => name.is_some_and(|name| self.is_name(name, ahead)),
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
        let words = following.take(256).take_while(|token| token.kind != Kind::Equals);
        let words =
            words.filter(|token| token.kind == Kind::Word && !is_among(token.text, WRAPPERS));
        let mut letters = word.chars().filter(|c| c.is_alphabetic()).take(4);
        word.starts_with('_')
            || !letters
                .all(|c| usual.contains(c) || words.clone().any(|word| word.text.contains(c)))
    }
}

/// Takes two or more variables in brackets.
fn take_arguments<'a>(tokens: &mut Tokens<'a>) -> Option<&'a str> {
    let mut ahead = *tokens;
    ahead.take_if(Kind::Open)?;
    for count in 0..LONGEST {
        ahead.take_if(Kind::Word)?;
        match ahead.advance().kind {
            Kind::Comma | Kind::Colon => {}
            Kind::Close if count > 0 => {
                let text = &tokens.rest[..tokens.rest.len() - ahead.rest.len()];
                *tokens = ahead;
                return Some(text);
            }
            _ => break,
        }
    }
    None
}

/// Takes the rings that come first in `map(R, S, {...})` and `Curve(P, ...)`.
pub(super) fn skip_rings(tokens: &mut Tokens<'_>) {
    for _ in 0..2 {
        let mut ahead = *tokens;
        if ahead.advance().text.starts_with(char::is_uppercase)
            && ahead.advance().kind == Kind::Comma
        {
            *tokens = ahead;
        }
    }
}
