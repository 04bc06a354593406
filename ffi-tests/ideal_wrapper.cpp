// Every method of the C++ wrapper's ideals, on examples that can be checked by eye.
#include "check.h"

#include <planarmap.hpp>

using planarmap::Ideal;

static Ideal ideal(const char *text, const char *variables = "x,y,z") {
    return *Ideal::parse(101, text, variables);
}

static void operations() {
    const Ideal fat = ideal("x^2*y, x*y^2"), x = ideal("x");
    CHECK(*fat.quotient(x)->print() == "y^2\nx*y");
    CHECK(*fat.saturation(x)->print() == "y");
    CHECK(*x.intersection(ideal("y"))->print() == "x*y");
    CHECK(*ideal("x^2, y^3").radical()->print() == "y\nx");
    CHECK(*ideal("x*z, x, 2*x").minimal_generators()->print() == "x");
    CHECK(*x.normal_forms(ideal("x+z, x*y"))->print() == "z\n0");
    CHECK(*x.contains(fat) && !*fat.contains(x));
    CHECK(*ideal("x-y, x-z^2").eliminate(1)->print() == "z^2+100*y");
    CHECK(*ideal("0").image(ideal("x^2, x*y, y^2"))->print() == "x1^2+100*x0*x2");
    CHECK(*fat.syzygies()->print() == "100*y\nx");
    CHECK(ideal("x-y^2").in_order(PM_ORDER_LEX)->order() == PM_ORDER_LEX);
    CHECK(fat.radical().status() == PM_INVALID_INPUT);

    const auto series = *fat.hilbert_series();
    CHECK(series.dimension() == 2 && series.degree() == 2 && *series.value(3) == 8);
    CHECK(*series.numerator() == (std::vector<std::int64_t>{1, 1, 1, -1}));
    const auto table = *fat.betti_table();
    CHECK(table.columns() == 3 && table.rows() == 3 && table.total(1) == 2 && table.at(2, 4) == 1);
    CHECK(table.print()->find("total: 1 2 1\n") != std::string::npos);
}

static void terms() {
    const auto made = *Ideal::from_terms(7, 2, {{{3, {0, 1}}, {2, {2, 0}}}, {}});
    CHECK(made.prime() == 7 && made.variable_count() == 2 && made.generator_count() == 2);
    const auto monic = *made.groebner_basis()->terms(0);
    CHECK(monic.size() == 2 && monic[0].exponents[0] == 2 && monic[1].coefficient == 5);
    CHECK(made.terms(1)->empty() && made.terms(2).status() == PM_INVALID_INPUT);
    CHECK(Ideal::from_terms(7, 2, {{{1, {1}}}}).status() == PM_INVALID_INPUT);
    CHECK(*Ideal::parse_system("a,b\n7\na*b-1,\nb")->groebner_basis()->print() == "1");
}

static void stages() {
    const auto cubic = *Ideal::of(*planarmap::Curve::parse(101, "y^2*z-x^3"));
    const auto lifted = *cubic.linear_normalization();
    CHECK(cubic.adjoints()->generator_count() == 2 && lifted.map.generator_count() == 4);
    CHECK(*cubic.image(lifted.map)->contains(lifted.ideal));
    CHECK(lifted.ideal.veronese_surface().error().reason() == PM_REASON_NO_VERONESE_SURFACE);

    const Ideal plane = ideal("0", "s,t,u");
    const Ideal surface = *plane.image(ideal("s^2, s*t, s*u, t^2, t*u, u^2", "s,t,u"));
    const Ideal::Point first{0, 0, 0, 0, 0, 1}, second = *surface.find_point();
    CHECK(*surface.osculating_space(first, 2)->groebner_basis()->print() == "x3\nx1\nx0");
    CHECK(*plane.image(*surface.parametrize(first, second))->print() == *surface.print());
    CHECK(*plane.image(*surface.parametrize())->print() == *surface.print());
    CHECK(surface.parametrize(first, first).status() == PM_INVALID_INPUT);
}

static void both_methods() {
    const auto planted = *planarmap::Map::random(32003, 3, 1);
    const auto found = *planarmap::reconstruct_by_ideals(*planted.branch());
    CHECK(*found.map(0)->is_right_equivalent(planted));
}

int main() {
    both_methods();
    operations();
    terms();
    stages();
}
