// The heap and the panic hook of a build without an operating system.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_FREESTANDING_HPP
#define PLANARMAP_FREESTANDING_HPP

#include "base.hpp"

#if defined(PM_FREESTANDING)
namespace planarmap {

/// Makes a buffer the library's heap. The wrapper's own strings and vectors use `new`.
inline Result<void> heap_init(void *buffer, std::size_t size) {
    return detail::call(pm_heap_init, buffer, size);
}

/// The bytes of the heap that are in use now.
inline std::size_t heap_used() noexcept { return pm_heap_used(); }

/// How much of the buffer has been needed, the gaps between blocks included.
inline std::size_t heap_peak() noexcept { return pm_heap_peak(); }

/// Lowers the peak to what is needed now.
inline void heap_reset_peak() noexcept { pm_heap_reset_peak(); }

/// Sets the hook for a panic, which no input should cause. It should halt or reset.
inline void set_panic_hook(pm_panic_hook hook) noexcept { pm_panic_set_hook(hook); }

}  // namespace planarmap
#endif

#endif
