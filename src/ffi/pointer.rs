//! Every pointer check and cast of the C API.

use crate::error::{Error, Result, error};
use crate::memory::{OutOfMemory, reserve};
use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;

#[cold]
#[inline(never)]
fn null(name: &str) -> Error {
    error!(NullPointer, "the argument `{name}` is NULL")
}

/// An argument that must not be NULL.
pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| null(name))
}

/// A handle for C to own. `T` has a size.
pub(super) fn handle<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty, and it is the one that `Box` frees with.
    let handle = unsafe {
        let pointer = alloc(Layout::new::<T>()).cast::<T>();
        if pointer.is_null() {
            return Err(OutOfMemory.into());
        }
        pointer.write(value);
        Box::from_raw(pointer)
    };
    reserve::check()?;
    Ok(handle)
}

fn check_array<T>(data: *const T, len: usize, name: &str) -> Result<()> {
    check_address(data.addr(), Layout::new::<T>(), len, name)
}

/// Not generic, so that arrays of all types share one copy.
#[inline(never)]
fn check_address(address: usize, item: Layout, len: usize, name: &str) -> Result<()> {
    if address == 0 {
        Err(null(name))
    } else if len > isize::MAX as usize / item.size() {
        Err(error!(InvalidInput, "wrong length: no array `{name}` can have {len} elements"))
    } else if !address.is_multiple_of(item.align()) {
        Err(error!(InvalidInput, "the array `{name}` is not aligned for its type"))
    } else {
        Ok(())
    }
}

/// An input array.
///
/// # Safety
/// Unless NULL, `data` points to `len` values that stay unchanged during the call.
pub(super) unsafe fn array<'a, T>(data: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    check_array(data, len, name)?;
    // SAFETY: checked above, and promised by the caller.
    Ok(unsafe { core::slice::from_raw_parts(data, len) })
}

/// An output array, which must have exactly the length `needed`.
///
/// # Safety
/// Unless NULL, `data` points to room for `len` values that nothing else uses during the call.
pub(super) unsafe fn output_array<'a, T>(
    data: *mut T,
    len: usize,
    needed: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>]> {
    check_array(data, len, name)?;
    check_length(len, needed, name)?;
    // SAFETY: checked above, and promised by the caller.
    Ok(unsafe { core::slice::from_raw_parts_mut(data.cast(), len) })
}

/// Refuses an array of any length but `needed`.
pub(super) fn check_length(len: usize, needed: usize, name: &str) -> Result<()> {
    if len != needed {
        return Err(error!(
            InvalidInput,
            "wrong length: `{name}` must have {needed} elements, not {len}"
        ));
    }
    Ok(())
}

/// Writes an output array.
pub(super) fn fill<T>(out: &mut [MaybeUninit<T>], values: impl IntoIterator<Item = T>) {
    for (out, value) in out.iter_mut().zip(values) {
        out.write(value);
    }
}

/// The bytes of a text. Its length is `usize::MAX` if it ends with NUL instead.
///
/// # Safety
/// As for [`array`].
pub(super) unsafe fn bytes<'a>(text: *const c_char, len: usize, name: &str) -> Result<&'a [u8]> {
    // SAFETY: promised by the caller.
    unsafe {
        if len == usize::MAX && !text.is_null() {
            return Ok(CStr::from_ptr(text).to_bytes());
        }
        array(text.cast(), len, name)
    }
}

/// A UTF-8 string that may be NULL.
///
/// # Safety
/// Unless NULL, `text` ends with NUL and stays unchanged during the call.
pub(super) unsafe fn optional_str<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>> {
    if text.is_null() {
        return Ok(None);
    }
    // SAFETY: promised by the caller.
    let text = unsafe { CStr::from_ptr(text) }.to_str();
    text.map(Some).map_err(|_| error!(InvalidInput, "the argument `{name}` is not UTF-8"))
}

/// A struct of plain data that starts with its own size, so that it can grow.
///
/// # Safety
/// It is `repr(C)`, its first field is that `usize`, and any bytes that C stores in its fields
/// are valid. A later version only appends fields, and the first of them starts past the old size.
pub(super) unsafe trait Growing: Copy {
    /// The size of the first released version: see `size_through`.
    const FIRST_SIZE: usize;
    const DEFAULT: Self;
}

/// The size that a struct had while `$last` was its last field, of type `$kind`.
macro_rules! size_through {
    ($last:ident: $kind:ty) => {
        core::mem::offset_of!(Self, $last) + size_of::<$kind>()
    };
}
pub(super) use size_through;

fn check_size<T: Growing>(size: usize) -> Result<()> {
    if size < T::FIRST_SIZE || size > size_of::<T>() {
        return Err(error!(
            InvalidInput,
            "the size {size} of a struct is not one that this version knows: call its _init function with sizeof"
        ));
    }
    Ok(())
}

/// The caller's version of a struct, completed by the defaults. NULL is all defaults.
///
/// # Safety
/// Unless NULL, `given` points to as many bytes as its first field says.
pub(super) unsafe fn read_growing<T: Growing>(given: *const T) -> Result<T> {
    let mut value = T::DEFAULT;
    if !given.is_null() {
        // SAFETY: promised by the caller and by `Growing`; the size is checked before the copy.
        unsafe {
            let size = given.cast::<usize>().read_unaligned();
            check_size::<T>(size)?;
            (&raw mut value).cast::<u8>().copy_from_nonoverlapping(given.cast(), size);
        }
    }
    Ok(value)
}

/// Writes the caller's version of a struct.
///
/// # Safety
/// Unless NULL, `out` points to room for `size` bytes.
pub(super) unsafe fn write_growing<T: Growing>(
    value: T,
    out: *mut T,
    size: usize,
    name: &str,
) -> Result<()> {
    required((!out.is_null()).then_some(()), name)?;
    check_size::<T>(size)?;
    // SAFETY: promised by the caller and by `Growing`; the size is checked.
    unsafe {
        out.cast::<u8>().copy_from_nonoverlapping((&raw const value).cast(), size);
        out.cast::<usize>().write_unaligned(size);
    }
    Ok(())
}
