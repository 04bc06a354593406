//! Printers: [`Display`] adapters that allocate nothing, big integers apart. Whatever they print
//! reads back the same, and an exact polynomial can be pasted into Macaulay2 or Singular.

use crate::poly::Form;
use crate::poly::sparse::{Exponent, Polynomial};
use core::borrow::Borrow;
use core::fmt::{self, Display, Formatter, Write};

/// The end of the comment that follows a result in a script for another program. The readers
/// leave out the rest of such a text.
pub const END_OF_RESULT: &str = "planarmap reads no further than this line";

/// A coefficient that can be printed: `u64`, `i64`, `f64` or `IBig`.
pub trait Coefficient: sealed::Printed {}

impl<T: sealed::Printed> Coefficient for T {}

mod sealed {
    use core::fmt::{Display, Formatter, Result};

    pub trait Printed: Display + PartialOrd + Sized {
        /// -1, 0 or 1, if the type has it.
        fn small(value: i8) -> Option<Self>;

        fn print(&self, out: &mut Formatter<'_>) -> Result {
            write!(out, "{self}")
        }
    }

    impl Printed for u64 {
        fn small(value: i8) -> Option<Self> {
            value.try_into().ok()
        }

        fn print(&self, out: &mut Formatter<'_>) -> Result {
            super::write_digits(out, *self)
        }
    }

    impl Printed for i64 {
        fn small(value: i8) -> Option<Self> {
            Some(value.into())
        }
    }

    #[cfg(feature = "rational")]
    impl Printed for dashu_int::IBig {
        fn small(value: i8) -> Option<Self> {
            Some(value.into())
        }
    }

    #[cfg(feature = "rational")]
    impl Printed for crate::rational::Fraction {
        fn small(value: i8) -> Option<Self> {
            Some(Self::whole(value.into()))
        }
    }

    impl Printed for f64 {
        fn small(value: i8) -> Option<Self> {
            Some(value.into())
        }

        /// The shortest digits that read back exactly.
        fn print(&self, out: &mut Formatter<'_>) -> Result {
            if (1e-2..1e15).contains(&self.abs()) {
                write!(out, "{self}")
            } else {
                write!(out, "{self:e}")
            }
        }
    }
}

struct Printer<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Printer<F> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0(out)
    }
}

fn printer(print: impl Fn(&mut Formatter<'_>) -> fmt::Result) -> impl Display {
    Printer(print)
}

/// A basis has millions of terms, and `write!` would take most of their time.
fn write_digits(out: &mut Formatter<'_>, mut number: u64) -> fmt::Result {
    let mut digits = [b'0'; u64::MAX.ilog10() as usize + 1];
    let digits = &mut digits[..=number.max(1).ilog10() as usize];
    for digit in digits.iter_mut().rev() {
        *digit += (number % 10) as u8;
        number /= 10;
    }
    out.write_str(core::str::from_utf8(digits).map_err(|_| fmt::Error)?)
}

/// The name of a variable.
pub(super) enum Name<'a> {
    Given(&'a str),
    /// x0, x1, ...
    Numbered(usize),
}

impl<'a> From<&'a str> for Name<'a> {
    fn from(name: &'a str) -> Self {
        Self::Given(name)
    }
}

impl Name<'_> {
    #[inline]
    fn write(self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(name) => out.write_str(name),
            Self::Numbered(index) => write!(out, "x{index}"),
        }
    }
}

/// Writes a sum of terms, each a coefficient and the powers of named variables.
pub(super) fn write_sum<'a, T: Coefficient, N: Into<Name<'a>>>(
    out: &mut Formatter<'_>,
    terms: impl Iterator<Item = (impl Borrow<T>, impl Iterator<Item = (N, usize)>)>,
) -> fmt::Result {
    let [minus_one, zero, one] = [-1, 0, 1].map(T::small);
    let mut first = true;
    for (coefficient, powers) in terms.filter(|term| Some(term.0.borrow()) != zero.as_ref()) {
        let coefficient = coefficient.borrow();
        let mut powers = powers.filter(|&(_, exponent)| exponent != 0).peekable();
        let negative = Some(coefficient) < zero.as_ref();
        if !core::mem::take(&mut first) && !negative {
            out.write_char('+')?;
        }
        let unit = if negative { &minus_one } else { &one };
        let mut separator = if negative { "-" } else { "" };
        if Some(coefficient) != unit.as_ref() || powers.peek().is_none() {
            coefficient.print(out)?;
            separator = "*";
        }
        for (name, exponent) in powers {
            out.write_str(core::mem::replace(&mut separator, "*"))?;
            name.into().write(out)?;
            if exponent > 1 {
                out.write_char('^')?;
                write_digits(out, exponent as u64)?;
            }
        }
    }
    if first { out.write_char('0') } else { Ok(()) }
}

/// A form in the named variables, such as `3*s^2*t-5*u^3`.
pub fn form<'a, T: Coefficient>(form: &'a Form<T>, variables: [&'a str; 3]) -> impl Display + 'a {
    printer(move |out| {
        write_sum::<T, _>(
            out,
            form.terms().map(|(powers, c)| (c, variables.into_iter().zip(powers))),
        )
    })
}

/// A curve: one line in x, y and z, with no line break at its end.
pub fn curve<T: Coefficient>(curve: &Form<T>) -> impl Display + '_ {
    form(curve, ["x", "y", "z"])
}

/// A map: three lines in s, t and u, with no line break after the last.
pub fn map<T: Coefficient>(forms: &[Form<T>; 3]) -> impl Display + '_ {
    printer(move |out| {
        let [first, second, third] = forms.each_ref().map(|each| form(each, ["s", "t", "u"]));
        write!(out, "{first}\n{second}\n{third}")
    })
}

/// A form at u = 1, such as `3*s^2*t-5`: one line of a patch.
pub fn patch<T: Coefficient>(form: &Form<T>) -> impl Display + '_ {
    printer(move |out| {
        write_sum::<T, _>(
            out,
            form.terms().map(|(powers, c)| (c, ["s", "t"].into_iter().zip(powers))),
        )
    })
}

/// A polynomial in one variable, given with its constant term first and printed with it last.
pub fn univariate<'a, T: Coefficient>(
    coefficients: &'a [T],
    variable: &'a str,
) -> impl Display + 'a {
    printer(move |out| {
        let terms = coefficients.iter().enumerate().rev();
        write_sum::<T, _>(out, terms.map(|(exponent, c)| (c, [(variable, exponent)].into_iter())))
    })
}

/// A sparse polynomial, largest term first. Variables beyond `names` are x0, x1, ... by number.
pub fn sparse<'a>(polynomial: &'a Polynomial, names: &'a [impl AsRef<str>]) -> impl Display + 'a {
    printer(move |out| {
        write_sum::<u64, _>(
            out,
            polynomial.terms().map(|(c, monomial)| (c, powers(monomial, names))),
        )
    })
}

/// As [`sparse`], over the rationals. Each coefficient is in lowest terms, as in `x^2-3/2*y`.
#[cfg(feature = "rational")]
pub fn rational_sparse<'a>(
    polynomial: &'a crate::rational::Polynomial,
    names: &'a [impl AsRef<str>],
) -> impl Display + 'a {
    printer(move |out| {
        let terms = polynomial.terms().map(|(c, monomial)| (c, powers(monomial, names)));
        write_sum::<crate::rational::Fraction, _>(out, terms)
    })
}

fn powers<'a>(
    monomial: &'a [Exponent],
    names: &'a [impl AsRef<str>],
) -> impl Iterator<Item = (Name<'a>, usize)> {
    let name = |index| names.get(index).map_or(Name::Numbered(index), |name| name.as_ref().into());
    (0..).map(name).zip(monomial.iter().map(|&exponent| exponent.into()))
}
