//! A command's result, built at once as text and as JSON.

use crate::failure::Failure;
use crate::json::Json;
use crate::options::Options;
use crate::output;
use planarmap::Form;
use planarmap::text::{Variables, print};
use std::fmt::Display;

pub struct Answer {
    content: Vec<u8>,
    json: Json,
}

impl Answer {
    pub fn new() -> Self {
        Self { content: Vec::new(), json: Json::object().with("status", "ok") }
    }

    /// Adds a line to the text.
    #[must_use]
    pub fn line(mut self, line: impl Display) -> Self {
        self.content.extend(format!("{line}\n").bytes());
        self
    }

    /// Adds a line that readers skip to the text.
    #[must_use]
    pub fn comment(self, comment: impl Display) -> Self {
        self.line(format_args!("# {comment}"))
    }

    /// Adds a member to the JSON.
    #[must_use]
    pub fn member(self, key: &'static str, value: impl Into<Json>) -> Self {
        Self { json: self.json.with(key, value), ..self }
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
        let maps: Vec<_> = maps.into_iter().map(|map| print::map(map).to_string()).collect();
        let answer =
            self.member("maps", Json::array(maps.iter().map(|map| Json::array(map.lines()))));
        if maps.is_empty() { answer } else { answer.line(maps.join("\n\n")) }
    }

    /// Puts other content, such as a picture, in place of the text.
    #[must_use]
    pub fn content(self, content: Vec<u8>) -> Self {
        Self { content, ..self }
    }

    pub fn write(self, options: &Options) -> Result<(), Failure> {
        let content =
            if options.json { format!("{}\n", self.json).into_bytes() } else { self.content };
        output::write(options.output.as_deref(), content)
    }
}
