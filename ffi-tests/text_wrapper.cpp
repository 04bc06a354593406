// The reader through the C++ wrapper.
#include "check.h"

#include <planarmap/text.hpp>

int main() {
    CHECK(*planarmap::curve_variables(0, "b^2 = a^3 + 1") == "(x : y : z) = (a : b : 1)");
    CHECK(*planarmap::map_variables(101, "[p, q, r]", "r,p,q") == "(s : t : u) = (r : p : q)");
    CHECK(planarmap::curve_variables(101, {}).status() == PM_SYNTAX);

    const auto table = planarmap::PointTable::parse("piece;y;x\na;1,5;2\nb;3;4\n").value();
    CHECK(table.count() == 2 && table.positions()[1] == 1.5 && table.pieces()[1] == 1);
    CHECK(table.normals() == nullptr);
    CHECK(planarmap::PointTable::parse("x,y\n1,?").status() == PM_SYNTAX);
}
