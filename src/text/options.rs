//! What a caller can tell a reader, where a text can be read in several ways.

/// How a curve, a map or a table of points is read.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions<'a> {
    /// The variables in the order of the coordinates, such as `"b,a,c"`. With two names, the
    /// third coordinate makes the text homogeneous. By default the names decide.
    pub variables: Option<&'a str>,
    /// The columns of a table: what each is in turn, as in `"_,y,x"`, or where each stands, by its
    /// name in the header or its number from 1, as in `"x=East,y=3"`. By default the header decides.
    pub columns: Option<&'a str>,
}

impl<'a> ReadOptions<'a> {
    /// These options with an order of the variables.
    #[must_use]
    pub fn with_variables(self, variables: Option<&'a str>) -> Self {
        Self { variables, ..self }
    }

    /// These options with a list of columns.
    #[must_use]
    pub fn with_columns(self, columns: Option<&'a str>) -> Self {
        Self { columns, ..self }
    }
}
