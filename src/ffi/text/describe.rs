//! How a text is understood: the order of its variables, and what is left out or assumed.

use super::{lines, read};
use crate::control::Control;
use crate::error::Result;
use crate::ffi::options::pm_options;
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::sparse::Order;
use crate::text::{self, Domain, Note, ReadOptions, Variables};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;
use core::ptr::null;

/// What a text holds.
#[derive(Clone, Copy)]
enum Subject {
    Curve,
    Maps,
}

impl Subject {
    fn describe(
        self,
        prime: u64,
        text: &[u8],
        reading: &ReadOptions<'_>,
        control: &mut Control<'_>,
    ) -> Result<(Variables, Buffer<Note>)> {
        match prime {
            #[cfg(feature = "rational")]
            0 => self.describe_over(text::Rationals, text, reading, control),
            #[cfg(not(feature = "rational"))]
            0 => self.describe_over(text::Reals, text, reading, control),
            _ => self.describe_over(Field::new(prime)?, text, reading, control),
        }
    }

    fn describe_over(
        self,
        domain: impl Domain,
        text: &[u8],
        reading: &ReadOptions<'_>,
        control: &mut Control<'_>,
    ) -> Result<(Variables, Buffer<Note>)> {
        match self {
            Self::Curve => text::read_curve_with(text, domain, reading, control)
                .map(|read| (read.variables, read.notes)),
            Self::Maps => text::read_maps_with(text, domain, reading, control)
                .map(|read| (read.variables, read.notes)),
        }
    }

    fn variables(
        self,
        prime: u64,
    ) -> impl FnOnce(&[u8], &ReadOptions, &mut Control) -> Result<pm_string> {
        move |text, reading, control| pm_string::of(self.describe(prime, text, reading, control)?.0)
    }

    fn notes(
        self,
        prime: u64,
    ) -> impl FnOnce(&[u8], &ReadOptions, &mut Control) -> Result<pm_string> {
        move |text, reading, control| lines(&self.describe(prime, text, reading, control)?.1)
    }
}

/// Tells which variable of a curve's text is which coordinate, as in "(x : y : z) = (a : b : 1)".
/// The text is read modulo `prime`, or in characteristic zero if that is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_curve_variables(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    description: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let out = (description, "description");
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), null(), out, Subject::Curve.variables(prime)) }
}

/// As `pm_text_curve_variables`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_curve_variables_with_options(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    description: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let out = (description, "description");
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, out, Subject::Curve.variables(prime)) }
}

/// As `pm_text_curve_variables`, for a map: "(s : t : u) = (a : b : c)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_map_variables(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    description: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let out = (description, "description");
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), null(), out, Subject::Maps.variables(prime)) }
}

/// As `pm_text_map_variables`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_map_variables_with_options(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    description: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let out = (description, "description");
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, out, Subject::Maps.variables(prime)) }
}

/// Tells what reading a curve's text leaves out or assumes, in a line for each kind. The text is
/// read modulo `prime`, or in characteristic zero if that is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_curve_notes(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    notes: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let out = (notes, "notes");
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, out, Subject::Curve.notes(prime)) }
}

/// As `pm_text_curve_notes`, for a map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_map_notes(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    notes: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let out = (notes, "notes");
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, out, Subject::Maps.notes(prime)) }
}

/// As `pm_text_curve_notes`, for a system in msolve's format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_system_notes(
    text: *const c_char,
    length: usize,
    options: *const pm_options,
    notes: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let work = |text: &[u8], _: &ReadOptions, control: &mut Control| {
        #[cfg(feature = "rational")]
        let notes = match text::read_any_system(text, Order::Grevlex, control)? {
            text::AnySystem::Modular(system) => system.notes,
            text::AnySystem::Rational(system) => system.notes,
        };
        #[cfg(not(feature = "rational"))]
        let notes = text::read_system_with(text, Order::Grevlex, control)?.notes;
        lines(&notes)
    };
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, null()), options, (notes, "notes"), work) }
}
