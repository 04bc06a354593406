//! The C entry points, with texts, arrays, options and NULLs of the fuzzer's choice.
//!
//! An input is a text, a byte 1, and the bytes from which all choices are taken.

#![no_main]

mod ideal;
mod prime;
mod rational;
mod real;

use planarmap::control::Random;
use planarmap::ffi::options::{pm_options, pm_options_init, pm_stage};
use planarmap::ffi::status::{PM_AMBIGUOUS, PM_INTERNAL, PM_OK, pm_last_error_message, pm_status};
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

/// One input in so many may take long: cubic maps, tracing, and hundreds of reports. A hash of the
/// whole input decides, so that the fuzzer cannot drift towards those.
const DEEP_EVERY: u64 = 24;

struct Input<'a> {
    text: &'a [u8],
    choices: std::slice::Iter<'a, u8>,
    /// Chooses once the bytes have run out.
    random: Random,
    options: pm_options,
    is_deep: bool,
}

impl Input<'_> {
    /// Curves and maps above these degrees take too long.
    fn largest_curve(&self) -> usize {
        if self.is_deep { 18 } else { 6 }
    }

    fn largest_map(&self) -> usize {
        if self.is_deep { 3 } else { 2 }
    }

    fn byte(&mut self) -> u8 {
        self.choices.next().copied().unwrap_or_else(|| self.random.bits() as u8)
    }

    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.byte()) % bound
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn rarely(&mut self) -> bool {
        self.byte() >= 250
    }

    fn prime(&mut self) -> u64 {
        if self.rarely() {
            return self.pick(&[0, 1, 2, 3, 91, 3215031751, u64::MAX]);
        }
        self.pick(&[5, 7, 19, 23, 101, 32003, 65537, 4294967291, 9223372036854775783])
    }

    /// Mostly small, often zero, since special position is where faults hide.
    fn integer(&mut self) -> i64 {
        match self.byte() {
            0..96 => 0,
            254 => self.pick(&[i64::MIN, i64::MAX, 1 << 32, -1 << 31]),
            byte => i64::from(byte % 19) - 9,
        }
    }

    fn float(&mut self) -> f64 {
        match self.byte() {
            0..32 => 0.0,
            255 => self.pick(&[f64::NAN, f64::INFINITY, f64::MAX, -1e150, 1e9, 1e-150, 5e-324]),
            byte => f64::from(byte) / 16.0 - 9.0,
        }
    }

    /// Mostly `count` items, and now and then one too many.
    fn array<T>(&mut self, count: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count + usize::from(self.rarely())).map(|_| item(self)).collect()
    }

    /// The handle, or now and then NULL.
    fn or_null<'h, T>(&mut self, handle: &'h T) -> Option<&'h T> {
        (!self.rarely()).then_some(handle)
    }

    /// The arguments `text`, `length` and `variables` of a `_parse` function.
    fn source(&mut self) -> (*const c_char, usize, *const c_char) {
        let variables = self.pick(&[None, None, None, Some(c"z,y,x"), Some(c"a"), Some(c"\xff")]);
        let text = if self.rarely() { null() } else { self.text.as_ptr().cast() };
        (text, self.text.len(), variables.map_or(null(), CStr::as_ptr))
    }
}

/// Whether a call succeeded. A failure must be of a known kind, and have a message.
fn succeeded(status: pm_status) -> bool {
    // SAFETY: the message is a string that lasts until the next failure.
    let message = unsafe { CStr::from_ptr(pm_last_error_message()) }.to_str().unwrap();
    assert!(
        (PM_OK..=PM_AMBIGUOUS).contains(&status) && status != PM_INTERNAL,
        "status {status}: {message}"
    );
    assert!(status == PM_OK || !message.is_empty());
    status == PM_OK
}

/// The output of a call, which a failure must leave as it was. Dropping a handle frees it.
fn output<T>(call: impl FnOnce(Option<&mut MaybeUninit<T>>) -> pm_status) -> Option<T> {
    let mut value = MaybeUninit::<T>::uninit();
    // SAFETY: the bytes are set before they are read, and success writes a whole value.
    unsafe {
        value.as_mut_ptr().write_bytes(0xa5, 1);
        if succeeded(call(Some(&mut value))) {
            return Some(value.assume_init());
        }
        let bytes = std::slice::from_raw_parts(value.as_ptr().cast::<u8>(), size_of::<T>());
        assert!(bytes.iter().all(|&byte| byte == 0xa5));
    }
    None
}

/// The output array of a call, given mostly the right length.
fn array<T: Copy + Default>(
    input: &mut Input<'_>,
    count: usize,
    call: impl FnOnce(*mut T, usize) -> pm_status,
) -> Option<Vec<T>> {
    let mut values = input.array(count, |_| T::default());
    let pointer = if input.rarely() { null_mut() } else { values.as_mut_ptr() };
    succeeded(call(pointer, values.len())).then_some(values)
}

/// Cancels once the count of reports that `left` points to is spent.
unsafe extern "C" fn count_down(left: *mut c_void, _: pm_stage, done: usize, total: usize) -> i32 {
    assert!(total == 0 || done <= total);
    // SAFETY: the fuzz target passes its own counter.
    let left = unsafe { &*left.cast::<Cell<usize>>() };
    i32::from(left.replace(left.get().saturating_sub(1)) == 0)
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

/// The library's first call silences panics, and the fuzzer must hear of them.
fn keep_the_panic_hook() {
    let hook = std::panic::take_hook();
    // SAFETY: NULL is refused.
    unsafe { pm_options_init(null_mut(), 0) };
    std::panic::set_hook(hook);
}

libfuzzer_sys::fuzz_target!(init: keep_the_panic_hook(), |data: &[u8]| {
    let mut parts = data.splitn(2, |&byte| byte == 1);
    let (text, choices) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let (random, is_deep) = (Random::new(hash(text)), hash(data).is_multiple_of(DEEP_EVERY));
    let reports = Cell::new(0usize);
    let options = pm_options {
        size: size_of::<pm_options>(),
        memory_limit: 0,
        seed: 0,
        progress: Some(count_down),
        user_data: (&raw const reports).cast_mut().cast(),
    };
    let input = &mut Input { text, choices: choices.iter(), random, options, is_deep };
    let area =
        input.pick(&[prime::run, rational::run, real::run, real::fit, ideal::run, ideal::paper]);
    reports.set(input.pick(if is_deep { &[30, 300, 300] } else { &[1, 10, 30] }));
    input.options.seed = input.byte().into();
    input.options.memory_limit = input.pick(&[4 << 10, 200 << 10, 4 << 20, 4 << 20, 4 << 20]);
    // SAFETY: every pointer that the areas pass is NULL or valid for the length beside it.
    unsafe { area(input) };
});
