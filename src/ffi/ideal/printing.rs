//! Printing a long list of polynomials, with chances to cancel.

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::ffi::string::pm_string;
use core::cell::RefCell;
use core::fmt::{self, Display, Formatter, Write};

/// The nanoseconds that printing a byte takes, roughly.
const BYTE_WORK: usize = 20;

/// The text of `value`.
pub(super) fn printed(value: impl Display, control: &mut Control<'_>) -> Result<pm_string> {
    control.report(Stage::GroebnerBasis, 0, 0)?;
    let paced = Paced { value, state: RefCell::new((control, Ok(()))) };
    let text = pm_string::of(&paced);
    paced.state.into_inner().1.and(text)
}

struct Paced<'a, 'c, T> {
    value: T,
    /// The control, and why it stopped the printing.
    state: RefCell<(&'a mut Control<'c>, Result<()>)>,
}

impl<T: Display> Display for Paced<'_, '_, T> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (control, outcome) = &mut *self.state.borrow_mut();
        let mut out = Each(|text: &str| {
            if let Err(error) = control.beat(Stage::GroebnerBasis, BYTE_WORK * text.len()) {
                *outcome = Err(error);
                return Err(fmt::Error);
            }
            out.write_str(text)
        });
        write!(out, "{}", self.value)
    }
}

struct Each<F>(F);

impl<F: FnMut(&str) -> fmt::Result> Write for Each<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0(text)
    }
}
