// Maps that are not generic, through the C++ wrapper.
#include "check.h"

#include <planarmap.hpp>

int main() {
    char *text = read_case("general/patch-22-1-p32003.map");
    auto patch = planarmap::Map::parse(32003, text);
    free(text);
    CHECK(patch && !patch->branch());
    auto curve = patch->branch_general();
    CHECK(curve && curve->degree() == 16 && !curve->reconstruct());
    auto found = curve->reconstruct_general();
    CHECK(found && (found->findings() & PM_FOUND_PATCH) != 0);
    CHECK(found->bidegree()[0] == 2 && found->bidegree()[1] == 2);
    CHECK(*found->map()->verify_general(*curve) == PM_COVER_WHOLE);

    // The map (s, t) -> (s^2 + 2t, t^2 + 2s) folds onto a deltoid and the line at infinity.
    auto map = planarmap::RationalMap::parse("s^2+2*t, t^2+2*s, 1");
    auto deltoid = planarmap::RationalCurve::parse("x^2*y^2-4*x^3-4*y^3+18*x*y-27");
    CHECK(map && deltoid && *map->verify_general(*deltoid) == PM_COVER_FACTOR);
    CHECK(map->branch_general()->degree() == 6);
    auto back = deltoid->reconstruct_general();
    CHECK(back && back->findings() == PM_FOUND_UNIQUE && back->degree() == 2);
    return 0;
}
