//! What an operating system would provide: the heap, and the end of a panic.

use super::boundary::guard;
use super::pointer::output_array;
use super::status::pm_status;
use crate::error::{MESSAGE_CAPACITY, error};
use crate::memory::heap::Heap;
use crate::memory::reserve::freestanding::with_heap;
use core::ffi::{c_char, c_void};
use spin::Mutex;

/// Makes a buffer of any alignment the library's heap; until then every allocation fails. Once
/// all handles are freed, the buffer may be replaced, or put to other use until the next init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_heap_init(buffer: *mut c_void, size: usize) -> pm_status {
    let init = |heap: &mut Heap| {
        if heap.used() > 0 {
            return Err(error!(InvalidInput, "the heap is in use: free every handle first"));
        }
        // SAFETY: the caller hands over a buffer of this size.
        let new = unsafe {
            let buffer = output_array(buffer.cast::<u8>(), size, size, "buffer")?;
            Heap::new(buffer.as_mut_ptr().cast(), size)
        };
        *heap = new.ok_or_else(|| error!(InvalidInput, "{size} bytes are too few for a heap"))?;
        Ok(())
    };
    guard(|| with_heap(init))
}

/// The bytes of the heap that are in use now.
#[unsafe(no_mangle)]
pub extern "C" fn pm_heap_used() -> usize {
    with_heap(|heap| heap.used())
}

/// How much of the buffer has been needed, the gaps between blocks included. The same calls from
/// one thread succeed in a buffer of this size and the same alignment.
#[unsafe(no_mangle)]
pub extern "C" fn pm_heap_peak() -> usize {
    with_heap(|heap| heap.peak())
}

/// Lowers the peak to what is needed now.
#[unsafe(no_mangle)]
pub extern "C" fn pm_heap_reset_peak() {
    with_heap(Heap::reset_peak);
}

/// Is told of a fault in the library, and should halt or reset. If it returns, the thread spins.
pub type pm_panic_hook = Option<unsafe extern "C" fn(message: *const c_char)>;

static HOOK: Mutex<pm_panic_hook> = Mutex::new(None);

/// Sets the hook for a panic, which no input should cause. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_panic_set_hook(hook: pm_panic_hook) {
    *HOOK.lock() = hook;
}

#[panic_handler]
fn panic(fault: &core::panic::PanicInfo<'_>) -> ! {
    let (error, mut message) = (error!(Internal, "{fault}"), [0; MESSAGE_CAPACITY + 1]);
    message.iter_mut().zip(error.message().bytes()).for_each(|(out, byte)| *out = byte);
    let hook = *HOOK.lock();
    if let Some(hook) = hook {
        // SAFETY: the hook is the caller's, and the message ends with NUL.
        unsafe { hook(message.as_ptr().cast()) };
    }
    halt()
}

fn halt() -> ! {
    loop {
        core::hint::spin_loop();
    }
}

// A `core` that was compiled for a hosted target names the unwinder's routine, which never runs.
#[cfg(not(target_os = "none"))]
core::arch::global_asm!(
    ".weak rust_eh_personality",
    ".set rust_eh_personality, {}",
    sym halt
);
