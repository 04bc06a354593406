// Groebner bases and operations on ideals over the rationals.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_RATIONAL_IDEAL_HPP
#define PLANARMAP_RATIONAL_IDEAL_HPP

#include "ideal.hpp"

#if defined(PM_HAS_RATIONAL)

namespace planarmap {

/// A coefficient in lowest terms, as in "-3/2", and one exponent for each variable.
struct RationalTerm {
    std::string coefficient;
    std::vector<std::uint16_t> exponents;
};

/// As `Ideal`, over the rationals. Results are lifted from primes, and verified modulo further
/// random primes; planarmap.h says how certain that makes them.
class RationalIdeal : public Handle<pm_rational_ideal, pm_rational_ideal_free> {
public:
    using Handle::Handle;

    /// Reads polynomials in the `variables`, as in "x,y,z".
    static Result<RationalIdeal> parse(std::string_view text, const char *variables,
                                       pm_order order = PM_ORDER_GREVLEX,
                                       const Options &options = {}) {
        return detail::create<RationalIdeal>(pm_rational_ideal_parse, order, detail::data(text),
                                             text.size(), variables, options);
    }

    /// Reads msolve's format in characteristic 0.
    static Result<RationalIdeal> parse_system(std::string_view text,
                                              pm_order order = PM_ORDER_GREVLEX,
                                              const Options &options = {}) {
        return detail::create<RationalIdeal>(pm_rational_ideal_parse_system, order,
                                             detail::data(text), text.size(), options);
    }

    /// The monomial order.
    pm_order order() const noexcept { return pm_rational_ideal_order(get()); }
    /// The number of variables.
    std::size_t variable_count() const noexcept { return pm_rational_ideal_variable_count(get()); }
    /// The number of generators.
    std::size_t generator_count() const noexcept { return pm_rational_ideal_generator_count(get()); }

    /// The nonzero terms of a generator, largest first.
    Result<std::vector<RationalTerm>> terms(std::size_t index) const {
        if (index >= generator_count()) return Error(PM_INVALID_INPUT, "there is no such generator");
        std::vector<RationalTerm> list;
        for (std::size_t term = 0; term < pm_rational_ideal_term_count(get(), index); ++term) {
            std::vector<std::uint16_t> exponents(variable_count());
            auto coefficient = detail::text(pm_rational_ideal_term, *this, index, term,
                                            exponents.data(), exponents.size());
            if (!coefficient) return coefficient.error();
            list.push_back({std::move(*coefficient), std::move(exponents)});
        }
        return list;
    }

    /// The generators, expanded, a line each.
    Result<std::string> print(const Options &options = {}) const {
        return detail::text(pm_rational_ideal_print, *this, options);
    }

    /// The generators modulo a prime, or modulo a random one of 63 bits if that is 0.
    Result<Ideal> modulo(std::uint64_t prime, const Options &options = {}) const {
        return detail::create<Ideal>(pm_rational_ideal_modulo, *this, prime, options);
    }

    /// The reduced Groebner basis.
    Result<RationalIdeal> groebner_basis(const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_groebner_basis, *this, options);
    }

    /// The reduced Groebner basis in another order.
    Result<RationalIdeal> in_order(pm_order order, const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_in_order, *this, order, options);
    }

    /// The elements without the first `count` variables.
    Result<RationalIdeal> eliminate(std::size_t count, const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_eliminate, *this, count, options);
    }

    /// The radical of finitely many points.
    Result<RationalIdeal> radical(const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_radical, *this, options);
    }

    /// The elements of both ideals.
    Result<RationalIdeal> intersection(const RationalIdeal &other,
                                       const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_intersection, *this, other, options);
    }

    /// The quotient by another ideal.
    Result<RationalIdeal> quotient(const RationalIdeal &other, const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_quotient, *this, other, options);
    }

    /// The saturation by another ideal.
    Result<RationalIdeal> saturation(const RationalIdeal &other,
                                     const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_saturation, *this, other, options);
    }

    /// The remainder of each polynomial of a list.
    Result<RationalIdeal> normal_forms(const RationalIdeal &list,
                                       const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_normal_forms, *this, list, options);
    }

    /// The relations among a list of polynomials, in x0, x1, ...
    Result<RationalIdeal> image(const RationalIdeal &map, const Options &options = {}) const {
        return detail::create<RationalIdeal>(pm_rational_ideal_image, *this, map, options);
    }
};

}  // namespace planarmap

#endif
#endif
