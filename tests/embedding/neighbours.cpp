// The archive beside another Rust library, the host's libm and the host's exceptions.
#include "check.h"

#include <cmath>
#include <dlfcn.h>
#include <stdexcept>

extern "C" unsigned neighbour_sum();

[[maybe_unused]] static bool is_from_libm(double (*function)(double)) {
    Dl_info info;
    return dladdr(reinterpret_cast<void *>(function), &info) && strstr(info.dli_fname, "libm.so");
}

int main() {
#if defined(PM_FREESTANDING)
    static char heap[4096];
    CHECK_OK(pm_heap_init(heap, sizeof heap));
#endif
#if defined(WITH_NEIGHBOUR)
    CHECK(neighbour_sum() == 45);
#else
    CHECK(is_from_libm(::cbrt) && is_from_libm(::sqrt) && is_from_libm(::floor));
#endif
    pm_map *map = nullptr;
    CHECK_OK(pm_map_random(32003, 3, 1, &map));
    try {
        // Its destructor runs while the exception passes.
        struct Owner {
            pm_map *&map;
            ~Owner() { pm_map_free(map), map = nullptr; }
        } owner{map};
        throw std::runtime_error("from the host");
    } catch (const std::runtime_error &) {
        return map != nullptr;
    }
}
