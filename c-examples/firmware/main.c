// Reconstructs maps of degree 2 and 3 on a Cortex-M4, with a 512 KiB heap and a 32 KiB stack.
#include "board.h"

#include <planarmap.h>

static unsigned char heap[512 * 1024];

static void on_panic(const char *message) {
    board_print(message);
    board_exit(false);
}

// Whether a random map comes back from its branching curve.
static bool round_trip(uint64_t prime, size_t degree) {
    pm_map *planted = NULL;
    pm_curve *curve = NULL;
    pm_reconstruction *found = NULL;
    bool same = false;
    size_t estimate = 0;

    pm_heap_reset_peak();
    pm_status status = pm_heap_estimate(prime, degree, &estimate);
    if (status == PM_OK) status = pm_map_random(prime, degree, 1, &planted);
    if (status == PM_OK) status = pm_map_branch(planted, NULL, &curve);
    if (status == PM_OK) status = pm_curve_reconstruct(curve, NULL, &found);
    for (size_t i = 0; status == PM_OK && !same && i < pm_reconstruction_map_count(found); i++) {
        pm_map *map = NULL;
        status = pm_reconstruction_map(found, i, &map);
        if (status == PM_OK) status = pm_map_is_right_equivalent(map, planted, &same);
        pm_map_free(map);
    }
    pm_reconstruction_free(found);
    pm_curve_free(curve);
    pm_map_free(planted);

    board_print("d = ");
    board_print_number(degree);
    board_print(": ");
    board_print(status != PM_OK ? pm_last_error_message() : same ? "found" : "another map");
    board_print("; heap ");
    board_print_number(pm_heap_peak());
    board_print(", stack ");
    board_print_number(board_stack_peak());
    board_print(" bytes\n");
    return same && pm_heap_used() == 0 && pm_heap_peak() <= estimate && estimate <= sizeof heap;
}

int main(void) {
    pm_panic_set_hook(on_panic);
    bool passed = pm_heap_init(heap, sizeof heap) == PM_OK;
    for (size_t degree = 2; degree <= 3; degree++) {
        passed = passed && round_trip(32003, degree);
        passed = passed && round_trip(UINT64_C(2305843009213693951), degree);
    }
    return passed && board_stack_peak() < 32 * 1024 ? 0 : 1;
}
