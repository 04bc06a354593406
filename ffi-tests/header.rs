//! The declarations of planarmap.h, read from the regular layout that cbindgen gives them.

/// A parameter or a field.
pub struct Variable {
    pub kind: String,
    pub name: String,
}

impl Variable {
    fn parse(text: &str) -> Self {
        let (kind, name) = text.split_at(text.rfind([' ', '*']).expect(text) + 1);
        Self { kind: kind.trim().into(), name: name.into() }
    }

    pub fn is_pointer(&self) -> bool {
        self.kind.ends_with('*')
    }
}

pub struct Function {
    pub name: String,
    pub result: String,
    pub parameters: Vec<Variable>,
    pub declaration: String,
    /// The macro under which it is declared, if any.
    pub condition: Option<String>,
}

#[derive(Default)]
pub struct Header {
    pub functions: Vec<Function>,
    /// Names and values of the constants.
    pub numbers: Vec<(String, String)>,
    /// Names and fields of the structs that are not opaque.
    pub structs: Vec<(String, Vec<Variable>)>,
    /// All other typedefs, in full.
    pub typedefs: Vec<String>,
}

impl Header {
    pub fn parse(text: &str) -> Self {
        let (mut header, mut statement, mut condition) = (Self::default(), String::new(), None);
        for line in text.lines().map(|line| line.trim().trim_start_matches("PM_API").trim()) {
            if line.starts_with("#define PM_API") {
                continue;
            }
            if let Some(number) = line.strip_prefix("#define PM_") {
                let (name, value) = number.split_once(' ').unwrap();
                header.numbers.push((format!("PM_{name}"), value.into()));
            } else if let Some(rest) = line.strip_prefix("#if defined(") {
                condition = Some(rest.trim_end_matches(')').to_string());
            } else if line.starts_with('#') {
                condition = None;
            } else if !(line.starts_with("//") || line.contains("extern \"C\"")) {
                statement = format!("{statement} {line}").trim().into();
                if statement.ends_with(';') && statement.contains('{') == statement.contains('}') {
                    header.add(std::mem::take(&mut statement).trim_end_matches(';'), &condition);
                }
            }
        }
        assert!(statement.is_empty(), "cannot read: {statement}");
        header
    }

    fn add(&mut self, statement: &str, condition: &Option<String>) {
        assert!(!statement.contains("enum "), "the size of an enum varies: {statement}");
        let list = |text: &str, separator| {
            let items = text.split(separator).map(str::trim);
            items.filter(|item| !["", "void"].contains(item)).map(Variable::parse).collect()
        };
        if let Some((_, body)) = statement.split_once('{') {
            let (fields, name) = body.split_once('}').unwrap();
            self.structs.push((name.trim().into(), list(fields, ';')));
        } else if statement.starts_with("typedef ") {
            self.typedefs.push(statement.into());
        } else {
            let (head, parameters) = statement.split_once('(').expect(statement);
            let Variable { kind: result, name } = Variable::parse(head);
            self.functions.push(Function {
                name,
                result,
                parameters: list(parameters.trim_end_matches(')'), ','),
                declaration: statement.into(),
                condition: condition.clone(),
            });
        }
    }

    /// The functions of a hosted build.
    pub fn hosted(&self) -> impl Iterator<Item = &Function> {
        self.functions.iter().filter(|f| f.condition.as_deref() != Some("PM_FREESTANDING"))
    }
}
