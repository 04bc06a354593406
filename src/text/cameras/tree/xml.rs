//! XML, from the tokens of `xmlparser`, which allocates nothing.

use super::{Escapes, Kind, Tag, Tree};
use crate::error::Result;
use crate::memory::Text;
use crate::text::lines::offset_in;
use crate::text::numbers::{content_lines, syntax};
use crate::text::source::Quoted;
use xmlparser::{ElementEnd, Token, Tokenizer};

/// OpenCV's name for an item of a list.
const ITEM: &str = "_";

/// The starts and ends of what says nothing of a camera, and is skipped even where the tokenizer
/// refuses it: a comment with `--` in it, or a prolog after an empty line.
const SKIPPED: [(&str, &str); 3] = [("<!--", "-->"), ("<?", "?>"), ("<!DOCTYPE", ">")];

/// Where the first tag stands, if nothing but comments and a title come before it.
fn start(text: &str) -> Option<usize> {
    let mut lines =
        content_lines(text).take(2).take_while(|line| line.starts_with('<') || !line.contains(':'));
    lines
        .find(|line| line.starts_with('<') && !line.starts_with("<<"))
        .map(|line| offset_in(text, line))
}

/// The text, if it is XML. No-break spaces, which pasting leaves and tags forbid, become plain ones.
pub fn as_xml<'a>(text: &'a str, store: &'a mut Text) -> Result<Option<&'a str>> {
    let is_odd = |c: char| c.is_whitespace() && !c.is_ascii();
    if start(text).is_none() {
        return Ok(None);
    } else if !text.contains(is_odd) {
        return Ok(Some(text));
    }
    text.split(is_odd)
        .try_for_each(|part| store.push_str(part).and_then(|()| store.push_str(" ")))?;
    Ok(Some(store.as_str()))
}

pub(super) fn parse(tree: &mut Tree<'_>) -> Result<()> {
    let source = tree.source;
    let mut position = start(source).unwrap_or(0);
    let mut tokens = Tokenizer::from_fragment(source, position..source.len());
    loop {
        let rest = source[position..].trim_start();
        let skipped = SKIPPED.iter().find(|(start, _)| rest.starts_with(start));
        if let Some((_, after)) = skipped.and_then(|(_, end)| rest.split_once(end)) {
            position = source.len() - after.len();
            tokens = Tokenizer::from_fragment(source, position..source.len());
            continue;
        }
        let Some(token) = tokens.next() else { break };
        let token = token.map_err(|_| syntax(source, rest, format_args!("this is not XML")))?;
        position = token.span().end();
        add(tree, token)?;
    }
    if tree.current() > 0 {
        let name = tree.slots[tree.current()].text;
        let message = format_args!("{} is never closed; is the text cut off?", Quoted(name));
        return Err(syntax(source, name, message));
    }
    Ok(())
}

fn key(name: &str) -> &str {
    if name == ITEM { &name[..0] } else { name }
}

fn add<'a>(tree: &mut Tree<'a>, token: Token<'a>) -> Result<()> {
    match token {
        Token::ElementStart { local, .. } => tree.begin(key(local.as_str()))?,
        Token::Attribute { local, value, .. } if local == "type_id" => {
            tree.set_kind(Kind::Branch(Tag::named(value.as_str())));
        }
        Token::Attribute { local, value, .. } => {
            tree.begin(local.as_str())?;
            tree.scalar(value.as_str(), Escapes::Entities)?;
            tree.end();
        }
        Token::ElementEnd { end: ElementEnd::Empty, .. } => tree.end(),
        Token::ElementEnd { end: ElementEnd::Close(_, name), .. } => {
            let name = name.as_str();
            if tree.current() == 0 || tree.slots[tree.current()].text != key(name) {
                let message = format_args!("{} is not the element that is open", Quoted(name));
                return Err(syntax(tree.source, name, message));
            }
            tree.end();
        }
        Token::Text { text } | Token::Cdata { text, .. } if !text.as_str().trim().is_empty() => {
            // OpenCV quotes a string that has spaces or starts with a digit.
            tree.scalar(text.as_str().trim().trim_matches('"'), Escapes::Entities)?;
        }
        _ => {}
    }
    Ok(())
}
