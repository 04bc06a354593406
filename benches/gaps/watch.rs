//! Calls C functions, and times the stretches in which they cannot be cancelled.

use crate::common::{argument, numbers};
use cpu_time::ThreadTime;
use planarmap::ffi::options::{pm_options, pm_stage};
use planarmap::ffi::status::{PM_CANCELLED, PM_OK, pm_last_error_message, pm_status};
use std::collections::BTreeMap;
use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::time::Duration;

/// No gap should be longer.
const PROMISE: Duration = Duration::from_millis(100);

/// The gaps of one call: before the first callback, between two, and after the last.
struct Watch {
    start: ThreadTime,
    last: Duration,
    stage: pm_stage,
    /// With the stage that it followed.
    longest: (Duration, pm_stage),
    budget: Duration,
}

impl Watch {
    fn tick(&mut self, stage: pm_stage) {
        let now = self.start.elapsed();
        self.longest = self.longest.max((now - self.last, self.stage));
        (self.last, self.stage) = (now, stage);
    }
}

unsafe extern "C" fn on_progress(watch: *mut c_void, stage: pm_stage, _: usize, _: usize) -> i32 {
    // SAFETY: `Gaps::time` passes its own watch.
    let watch = unsafe { &mut *watch.cast::<Watch>() };
    watch.tick(stage);
    i32::from(watch.last > watch.budget)
}

/// The longest gap of each function so far.
#[derive(Default)]
pub struct Gaps {
    longest: BTreeMap<&'static str, Duration>,
    case: String,
}

impl Gaps {
    /// Names the input of the next calls, and tells whether `--only` keeps it.
    pub fn begin(&mut self, case: impl ToString) -> bool {
        self.case = case.to_string();
        argument("--only").is_none_or(|words| words.split('|').any(|word| self.case.contains(word)))
    }

    /// The output of a call, unless it fails or runs out of time.
    pub fn time<T>(
        &mut self,
        name: &'static str,
        call: impl FnOnce(*const pm_options, Option<&mut MaybeUninit<T>>) -> pm_status,
    ) -> Option<T> {
        let budget = Duration::from_secs(numbers("--seconds", &[10])[0]);
        let (start, last) = (ThreadTime::now(), Duration::ZERO);
        let mut watch = Watch { start, last, stage: 0, longest: (last, 0), budget };
        let options = pm_options {
            size: size_of::<pm_options>(),
            memory_limit: 0,
            seed: 0,
            progress: Some(on_progress),
            user_data: (&raw mut watch).cast(),
        };
        let mut output = MaybeUninit::uninit();
        let status = call(&options, Some(&mut output));
        watch.tick(0);
        let ending = match status {
            PM_OK => "".into(),
            PM_CANCELLED => "cut short".into(),
            // SAFETY: the message lasts until the next failure.
            _ => unsafe { CStr::from_ptr(pm_last_error_message()) }.to_string_lossy(),
        };
        let (gap, stage) = watch.longest;
        let [gap_ms, whole_ms] = [gap, watch.last].map(|time| 1e3 * time.as_secs_f64());
        println!(
            "{name:<44} {:<28} {gap_ms:>7.1} {stage:>5} {whole_ms:>8.0} {ending:.40}",
            self.case
        );
        self.longest.entry(name).and_modify(|most| *most = gap.max(*most)).or_insert(gap);
        // SAFETY: a call that succeeds writes its output.
        (status == PM_OK).then(|| unsafe { output.assume_init() })
    }

    /// Names the functions that broke the promise, and those with options that were not called.
    pub fn conclude(&self) {
        let over = self.longest.iter().filter(|entry| *entry.1 > PROMISE);
        println!(
            "\n{} functions; over {PROMISE:?}: {:.0?}",
            self.longest.len(),
            Vec::from_iter(over)
        );
        let header = include_str!("../../include/planarmap.h");
        let declarations = header.split("\npm_status ").filter_map(|text| text.split(';').next());
        let with_options = declarations.filter(|text| text.contains("const struct pm_options *"));
        let names = with_options.filter_map(|text| text.split('(').next());
        let missed = names.filter(|name| !self.longest.contains_key(name));
        println!("with options, but not measured: {:?}", Vec::from_iter(missed));
    }
}

/// `timed!(gaps, f(a, b))` calls `f(a, b, options, output)`.
macro_rules! timed {
    ($gaps:expr, $function:ident($($input:expr),*)) => {
        $gaps.time(stringify!($function), |options, output| $function($($input,)* options, output))
    };
}
pub(crate) use timed;

/// The same for a function without options, all of whose time is one gap.
macro_rules! whole {
    ($gaps:expr, $function:ident($($input:expr),*)) => {
        $gaps.time(stringify!($function), |_, output| $function($($input,)* output))
    };
}
pub(crate) use whole;

/// The output of a call that only prepares an input.
pub fn made<T>(call: impl FnOnce(Option<&mut MaybeUninit<T>>) -> pm_status) -> T {
    let mut output = MaybeUninit::uninit();
    // SAFETY: a call that succeeds writes its output, and one that fails leaves a message.
    unsafe {
        assert_eq!(call(Some(&mut output)), PM_OK, "{:?}", CStr::from_ptr(pm_last_error_message()));
        output.assume_init()
    }
}
