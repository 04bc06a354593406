//! A command's result, built at once as text and as JSON. The text is plain, or a script for
//! another program.

use super::list::{Coefficients, List, ListKind, Printed};
use super::{file, json, script};
use crate::failure::Failure;
use crate::input;
use crate::options::{Format, Options};
use planarmap::text::{Variables, print};
use planarmap::{Field, Form};
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{self, Write};

const SOURCE: [&str; 3] = ["s", "t", "u"];
const TARGET: [&str; 3] = ["x", "y", "z"];

enum Item {
    Comment(String),
    /// A line that only the plain text can hold.
    Line(String),
    List(List),
}

pub struct Answer {
    items: Vec<Item>,
    coefficients: Coefficients,
    /// The input, against which a script checks the result.
    given: Vec<List>,
    content: Option<Vec<u8>>,
    json: Value,
    /// A member of the JSON whose strings are printed only as they are written.
    printed_member: Option<(&'static str, Vec<Printed>)>,
}

impl Answer {
    /// An answer whose polynomials are real.
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            coefficients: Coefficients::Reals,
            given: Vec::new(),
            content: None,
            json: json!({"status": "ok"}),
            printed_member: None,
        }
    }

    pub fn modulo(field: &Field) -> Self {
        let coefficients = Coefficients::Modulo(field.prime());
        Self { coefficients, ..Self::new() }.member("prime", field.prime())
    }

    pub fn rational() -> Self {
        Self { coefficients: Coefficients::Rationals, ..Self::new() }
    }

    fn with(mut self, item: Item) -> Self {
        self.items.push(item);
        self
    }

    fn with_member(mut self, key: &str, value: Value) -> Self {
        self.json[key] = value;
        self
    }

    /// Adds a line to the text. No script can then be made of it.
    #[must_use]
    pub fn line(self, line: impl Display) -> Self {
        self.with(Item::Line(line.to_string()))
    }

    /// Adds polynomials to the text.
    #[must_use]
    pub fn list(self, list: List) -> Self {
        self.with(Item::List(list))
    }

    /// Adds a line that readers skip to the text.
    #[must_use]
    pub fn comment(self, comment: impl Display) -> Self {
        self.with(Item::Comment(comment.to_string()))
    }

    /// Adds a member to the JSON.
    #[must_use]
    pub fn member(self, key: &str, value: impl Into<Value>) -> Self {
        self.with_member(key, value.into())
    }

    /// Adds an array of polynomials to the JSON. There can be one such member.
    #[must_use]
    pub fn printed_member(self, key: &'static str, polynomials: Vec<Printed>) -> Self {
        Self { printed_member: Some((key, polynomials)), ..self.member(key, Value::Null) }
    }

    /// Says in both which variable of the input is which coordinate.
    #[must_use]
    pub fn variables(self, variables: &Variables) -> Self {
        self.comment(variables).member("variables", variables.names())
    }

    /// Adds maps to both: three lines each with a blank line between, and arrays of three strings.
    #[must_use]
    pub fn maps<'a, T: print::Coefficient + 'a>(
        self,
        maps: impl IntoIterator<Item = &'a [Form<T>; 3]>,
    ) -> Self {
        let lists = map_lists(maps);
        let json = Value::from_iter(lists.iter().map(List::texts));
        lists.into_iter().fold(self.member("maps", json), Self::list)
    }

    /// Adds a curve to both.
    #[must_use]
    pub fn curve<T: print::Coefficient>(self, equation: &Form<T>) -> Self {
        let list = curve_list(equation);
        self.member("curve", list.rows[0][0].to_string()).list(list)
    }

    /// Lets a script check the maps against the curve that they came from.
    #[must_use]
    pub fn given_curve<T: print::Coefficient>(self, equation: &Form<T>, options: &Options) -> Self {
        let given = options.script().map(|_| curve_list(equation));
        Self { given: given.into_iter().collect(), ..self }
    }

    /// Lets a script check the curve against the maps that it came from.
    #[must_use]
    pub fn given_maps<'a, T: print::Coefficient + 'a>(
        self,
        maps: impl IntoIterator<Item = &'a [Form<T>; 3]>,
    ) -> Self {
        Self { given: map_lists(maps), ..self }
    }

    /// Puts other content, such as a picture, in place of the text.
    #[must_use]
    pub fn content(self, content: Vec<u8>) -> Self {
        Self { content: Some(content), ..self }
    }

    /// Writes it, with the readers' notes first.
    pub fn write(mut self, options: &Options) -> Result<(), Failure> {
        let notes = input::notes();
        let comments = notes.iter().map(|note| Item::Comment(format!("note: {note}")));
        self.items.splice(..0, comments);
        let path = options.output.as_deref();
        match (self.content.take(), options.script()) {
            _ if options.json => {
                let Self { json, printed_member, .. } = self.member("notes", notes);
                let member = printed_member.as_ref().map(|(key, texts)| (*key, &texts[..]));
                file::write_with(path, &|out| json::write_line(out, &json, member))
            }
            (Some(_), Some(_)) => Err(no_script()),
            (Some(content), None) => {
                notes.iter().for_each(|note| super::note(note));
                file::write(path, &content)
            }
            (None, Some(format)) => file::write(path, self.script(format)?.as_bytes()),
            (None, None) => file::write_with(path, &|out| self.write_plain(out)),
        }
    }

    fn write_plain(&self, out: &mut dyn Write) -> io::Result<()> {
        self.items.iter().enumerate().try_for_each(|(at, item)| match item {
            Item::Comment(comment) => writeln!(out, "# {comment}"),
            Item::Line(line) => writeln!(out, "{line}"),
            Item::List(list) => {
                if matches!(self.items[..at], [.., Item::List(_)]) {
                    writeln!(out)?;
                }
                list.write_plain(out)
            }
        })
    }

    fn script(&self, format: Format) -> Result<String, Failure> {
        let lists = self.items.iter().filter_map(|item| match item {
            Item::List(list) => Some(list),
            _ => None,
        });
        let mut script = script::Script::new(format, self.coefficients, lists.chain(&self.given));
        for item in &self.items {
            match item {
                Item::Comment(comment) => script.comment(comment),
                Item::Line(_) => return Err(no_script()),
                Item::List(list) => script.define(list),
            }
        }
        Ok(script.finish(&self.given))
    }
}

fn no_script() -> Failure {
    Failure::usage("--format does not apply: this result is no list of polynomials")
}

fn curve_list<T: print::Coefficient>(equation: &Form<T>) -> List {
    let kind = ListKind::Curve { degree: equation.degree() };
    List::new("B", kind, &TARGET, vec![print::curve(equation).to_string()])
}

fn map_lists<'a, T: print::Coefficient + 'a>(
    maps: impl IntoIterator<Item = &'a [Form<T>; 3]>,
) -> Vec<List> {
    let maps: Vec<_> = maps.into_iter().collect();
    let list = |(at, map): (usize, &&[Form<T>; 3])| {
        let name = if maps.len() == 1 { "F".to_owned() } else { format!("F{}", at + 1) };
        let forms = map.iter().map(|form| print::form(form, SOURCE).to_string());
        List::new(&name, ListKind::Map, &SOURCE, forms.collect())
    };
    maps.iter().enumerate().map(list).collect()
}
