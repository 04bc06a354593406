// Takes the branching curve of a cubic map modulo 32003, and gets the map back from it.
#include <planarmap.h>
#include <stdio.h>

int main(void) {
    pm_map *original = NULL, *map = NULL;
    pm_curve *curve = NULL;
    pm_reconstruction *found = NULL;
    pm_string *text = NULL;
    bool same = false;

    pm_status status = pm_map_random(32003, 3, 1, &original);
    if (status == PM_OK) status = pm_map_branch(original, NULL, &curve);
    if (status == PM_OK) status = pm_curve_reconstruct(curve, NULL, &found);
    if (status == PM_OK) status = pm_reconstruction_map(found, 0, &map);
    if (status == PM_OK) status = pm_map_is_right_equivalent(map, original, &same);
    if (status == PM_OK) status = pm_map_print(map, &text);

    if (status == PM_OK) {
        printf("%s\n# %s the original map\n", pm_string_data(text), same ? "equivalent to" : "not");
    } else {
        fprintf(stderr, "%s: %s\n", pm_status_message(status), pm_last_error_message());
    }
    pm_string_free(text);
    pm_map_free(map);
    pm_reconstruction_free(found);
    pm_curve_free(curve);
    pm_map_free(original);
    return same ? 0 : 1;
}
