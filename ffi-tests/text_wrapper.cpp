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
    const auto turned = planarmap::PointTable::parse("Cup\n1,2,1\n", "y,x,hidden").value();
    CHECK(turned.positions()[0] == 2 && turned.hidden()[0] == 1 && table.hidden() == nullptr);
    CHECK(*turned.notes() == "line 1: left out the title `Cup`\n");
    CHECK(planarmap::curve_notes(0, "B = x*y")->find("`B`") != std::string::npos);
    CHECK(planarmap::map_notes(0, "s,t,u")->empty() && planarmap::system_notes("x\n2\nx")->empty());

    planarmap::Options cancelling;
    cancelling.progress = [](const planarmap::Progress &) { return false; };
    CHECK(planarmap::curve_variables(0, "x", nullptr, cancelling).status() == PM_CANCELLED);
    CHECK(planarmap::map_variables(0, "s,t,u", nullptr, cancelling).status() == PM_CANCELLED);
    CHECK(planarmap::PointTable::parse("1,2", nullptr, cancelling).status() == PM_CANCELLED);
    CHECK(planarmap::PointTable::parse("x,y\n1,?").status() == PM_SYNTAX);
}
