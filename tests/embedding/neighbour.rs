//! Another Rust static library in the same program, with its own runtime.

/// Allocates, panics and catches the panic. Gives 45.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_sum() -> u32 {
    std::panic::set_hook(Box::new(|_| {}));
    let payload = std::panic::catch_unwind(|| std::panic::panic_any(Vec::from_iter(0..10u32)));
    payload.unwrap_err().downcast::<Vec<u32>>().unwrap().iter().sum()
}
