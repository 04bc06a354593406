// Big integers in a freestanding heap of every size: a status, and never the panic hook.
#include "check.h"

static char memory[4 << 20];

static void on_panic(const char *message) {
    fprintf(stderr, "the library panicked: %s\n", message);
    exit(1);
}

static pm_status read_and_print(const char *equation) {
    pm_rational_curve *curve = NULL;
    pm_string *text = NULL;
    pm_status status = pm_rational_curve_parse(equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_rational_curve_print(curve, &text);
    pm_string_free(text);
    pm_rational_curve_free(curve);
    return status;
}

static pm_status round_trip(const char *forms) {
    pm_rational_map *map = NULL;
    pm_rational_curve *curve = NULL;
    pm_rational_reconstruction *found = NULL;
    pm_status status = pm_rational_map_parse(forms, PM_NUL_TERMINATED, NULL, &map);
    if (status == PM_OK) status = pm_rational_map_branch(map, NULL, &curve);
    if (status == PM_OK) status = pm_rational_curve_reconstruct(curve, NULL, &found);
    pm_rational_reconstruction_free(found);
    pm_rational_curve_free(curve);
    pm_rational_map_free(map);
    return status;
}

static void sweep_heaps(pm_status (*work)(const char *), const char *text) {
    enum { SIZES = 200 };
    CHECK_OK(pm_heap_init(memory, sizeof memory));
    CHECK_OK(work(text));
    const size_t peak = pm_heap_peak();
    size_t failures = 0;
    for (size_t k = 1; k <= SIZES; k++) {
        CHECK_OK(pm_heap_init(memory, peak * k / SIZES));
        const pm_status status = work(text);
        CHECK((status == PM_OK || (status == PM_OUT_OF_MEMORY && k < SIZES)) && pm_heap_used() == 0);
        failures += status != PM_OK;
    }
    CHECK(failures > SIZES / 2);
    printf("%s: peak %zu KiB\n", text, peak / 1024);
}

int main(void) {
    pm_panic_set_hook(on_panic);
    sweep_heaps(read_and_print, "(1e300*x + y/3^200 + 0.5*z)^18");
    sweep_heaps(round_trip, "s^2+10^40*t*u, t^2+s*u/7^30, u^2+s*t");
    sweep_heaps(round_trip, "s^3+99999*t^2*u, t^3+s*u^2/77777, u^3+s^2*t");
    return 0;
}
