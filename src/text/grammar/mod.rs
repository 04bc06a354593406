//! The strict core: one polynomial in plain notation, which is what the printers write, with
//! brackets and powers multiplied out. It skips nothing, and knows no layout.

pub(super) mod expand;
pub(super) mod names;
mod syntax;
pub(super) mod terms;
pub(super) mod token;
