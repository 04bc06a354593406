// Ideals over the rationals and modulo 2 and 3, through the C++ wrapper and so through the C API.
#include "check.h"

#include <planarmap/rational_ideal.hpp>

using planarmap::Ideal;
using planarmap::RationalIdeal;

static RationalIdeal ideal(const char *text) { return RationalIdeal::parse(text, "a,b").value(); }

static bool is(const planarmap::Result<RationalIdeal> &result, const char *expected) {
    return result && *result->print() == expected;
}

static void rationals() {
    const auto given = RationalIdeal::parse_system("x(1),y\n0\n2*x(1)^2-y, 3*x(1)*y-1").value();
    CHECK(is(given.groebner_basis(), "y^2-2/3*x(1)\nx(1)*y-1/3\nx(1)^2-1/2*y"));
    const auto lex = given.in_order(PM_ORDER_LEX).value();
    CHECK(lex.order() == PM_ORDER_LEX && lex.variable_count() == 2 && lex.generator_count() == 2);
    const auto terms = lex.terms(0).value();
    CHECK(terms.size() == 2 && terms[0].exponents[1] == 3 && terms[1].coefficient == "-2/9");
    CHECK(lex.terms(2).status() == PM_INVALID_INPUT);
    CHECK(is(given.eliminate(1), "y^3-2/9"));
    CHECK(given.modulo(0)->hilbert_series()->degree() == 3);
    CHECK(*lex.modulo(7)->print() == "y^3+6\nx(1)+2*y^2");
    CHECK(lex.modulo(3).status() == PM_INVALID_INPUT);

    CHECK(is(ideal("a^2, (5*b-1)^3").radical(), "b-1/5\na"));
    CHECK(is(ideal("a").intersection(ideal("b/3-1")), "a*b-3*a"));
    CHECK(is(ideal("(a-2)^2*b").quotient(ideal("a/2-1")), "a*b-2*b"));
    CHECK(is(ideal("a^2*(2*b+1)").saturation(ideal("a")), "b+1/2"));
    CHECK(is(ideal("2*a^2-b").normal_forms(ideal("a^3/7")), "1/14*a*b"));
    CHECK(is(ideal("b").image(ideal("a^2/2, a^3")), "x0^3-1/8*x1^2"));
    CHECK(lex.quotient(given).status() == PM_INVALID_INPUT);
    CHECK(RationalIdeal::parse_system("x\n7\nx").status() == PM_INVALID_MODULUS);
    CHECK(Ideal::parse_system("x\n0\nx").status() == PM_INVALID_MODULUS);
}

static void small_primes() {
    const planarmap::Options options;
    const auto two = Ideal::parse(2, "a^2+b, a*b+1", "a,b", PM_ORDER_GREVLEX, options).value();
    CHECK(*two.groebner_basis()->print(options) == "b^2+a\na*b+1\na^2+b");
    const auto three = Ideal::parse_system("a,b\n3\na^3-1, b", PM_ORDER_GREVLEX, options).value();
    CHECK(*three.radical()->print() == "b\na+2");
    // Nodes and cusps are another matter there.
    CHECK(Ideal::parse(3, "y^2*z-x^3", "x,y,z")->adjoints().status() == PM_INVALID_MODULUS);
}

int main() {
    rationals();
    small_primes();
}
