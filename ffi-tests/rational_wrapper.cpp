// The rationals through the C++ wrapper.
#include "check.h"

#include <planarmap/rational.hpp>

using planarmap::RationalCurve;
using planarmap::RationalMap;
using Texts = std::vector<std::string>;

static RationalCurve read_curve(const char *name) {
    std::unique_ptr<char, void (*)(void *)> text(read_case(name), free);
    auto curve = RationalCurve::parse(text.get());
    CHECK(curve);
    return std::move(*curve);
}

static void a_map_goes_to_its_curve_and_back() {
    auto map = RationalMap::parse("s^2+t*u, t^2+s*u, u^2+s*t");
    CHECK(map && map->degree() == 2 && *map->is_generic());
    auto curve = map->branch();
    CHECK(curve && curve->degree() == 6 && curve->obstruction()->empty());
    CHECK(*RationalCurve::from_coefficients(6, *curve->coefficients())->print() == *curve->print());
    CHECK(*RationalMap::from_coefficients(2, *map->coefficients())->print() == *map->print());

    auto found = curve->reconstruct();
    CHECK(found && found->degree() == 2 && found->map_count() == 1);
    CHECK(*found->map()->verify(*curve) && *found->roots() == Texts{"52"});
    CHECK(found->pencil()->cubic[4] == -5 && found->pencil()->hessian[0] == -150);
    CHECK(found->decimal_pencil()->polynomial[0] == "923312");
}

static void large_coefficients_cross_as_text() {
    RationalCurve curve = read_curve("rational/d3_b1000_1.curve");
    CHECK(curve.coefficients().error().status() == PM_LIMIT_EXCEEDED);
    auto copy = RationalCurve::from_decimals(18, *curve.decimals());
    CHECK(copy && *copy->print() == *curve.print());
    auto map = copy->reconstruct()->map();
    CHECK(map && *RationalMap::from_decimals(3, *map->decimals())->verify(curve));

    const Texts cut{"1", std::string("2\0" "3", 3), "4"};
    CHECK(RationalCurve::from_decimals(1, cut).error().status() == PM_SYNTAX);
    CHECK(RationalCurve::from_decimals(1, {}).error().status() == PM_INVALID_INPUT);
}

static void the_obstruction_names_its_primes() {
    RationalCurve curve = read_curve("no-rational-map/d3_nonsplit_2_3.curve");
    CHECK(curve.reconstruct().error().status() == PM_NO_RATIONAL_MAP);
    CHECK((*curve.obstruction() == std::vector<std::uint64_t>{2, 3}));
}

int main() {
    a_map_goes_to_its_curve_and_back();
    large_coefficients_cross_as_text();
    the_obstruction_names_its_primes();
}
