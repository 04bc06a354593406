// The base and the prime-field part of the C++ wrapper. CI also builds this with -fno-exceptions.
#include "sweep.h"

#include <planarmap.hpp>
#include <stdexcept>

using namespace planarmap;

static_assert(!std::is_copy_constructible_v<Map> && std::is_nothrow_move_constructible_v<Map>);

static std::string text_of(const char *name) {
    const std::unique_ptr<char, void (*)(void *)> text(read_case(name), free);
    return text.get();
}

static void finds_the_planted_map() {
    const Curve curve = *Curve::parse(32003, text_of("prime/d3-p32003.curve"));
    const Map planted = *Map::parse(32003, text_of("prime/d3-p32003.map"));
    Options options;
    options.memory_limit = *heap_estimate(32003, 3);
    const Reconstruction found = *curve.reconstruct(options);
    CHECK(found.degree() == 3 && found.map_count() == 1);
    const Map map = *found.map();
    CHECK(map.prime() == 32003 && map.degree() == 3 && curve.degree() == 18);
    CHECK(*map.is_right_equivalent(planted) && *map.verify(curve) && *map.is_generic());
    CHECK(!*Map::random(32003, 3, 1)->verify(curve));
    const Singularities points = *curve.count_singularities();
    CHECK(points.nodes == 84 && points.cusps == 42);
    CHECK(found.pencil().status() == PM_INVALID_INPUT);

    CHECK(*Map::from_coefficients(32003, 3, *map.coefficients())->print() == *map.print());
    CHECK(*Curve::parse(32003, *curve.print())->coefficients() == *curve.coefficients());
}

static void splits_the_pencil() {
    const Reconstruction found = *Map::random(32003, 2, 1)->branch()->reconstruct();
    const Pencil pencil = *found.pencil();
    uint64_t all[24];
    CHECK_OK(pm_reconstruction_pencil(found.get(), all, 24));
    CHECK(std::equal(all, all + 10, pencil.cubic.begin()));
    CHECK(std::equal(all + 10, all + 20, pencil.hessian.begin()));
    CHECK(std::equal(all + 20, all + 24, pencil.polynomial.begin()));
}

static void keeps_each_error() {
    const auto composite = Curve::parse(32004, "x");
    const auto verdict = Curve::parse(32003, "a^5+b^5+c^5", "a,b,c")->reconstruct();
    CHECK(!composite && composite.status() == PM_INVALID_MODULUS);
    CHECK(strstr(composite.error().what(), "composite") != nullptr);
    CHECK(verdict.status() == PM_NO_MAP && verdict.error().reason() == PM_REASON_DEGREE);
    CHECK(Curve::parse(32003, {}).status() == PM_SYNTAX);
    CHECK(Curve::from_coefficients(32003, 2, {}).status() == PM_INVALID_INPUT);

    Map first = *Map::random(32003, 2, 1);
    const Map second = std::move(first);
    CHECK(first.branch().status() == PM_NULL_POINTER && second.degree() == 2);
}

static void obeys_the_options() {
    const Curve curve = *Map::random(32003, 3, 1)->branch();
    CHECK((curve.reconstruct_by_traces()->findings() & PM_FOUND_GENERIC) == 0);
    Options options;
    std::vector<pm_stage> stages;
    options.progress = [&](const Progress &progress) {
        stages.push_back(progress.stage);
        return progress.stage != PM_STAGE_ADJOINTS;
    };
    CHECK(curve.reconstruct(options).status() == PM_CANCELLED);
    CHECK(stages.front() == PM_STAGE_SINGULAR_POINTS && stages.back() == PM_STAGE_ADJOINTS);
    options.memory_limit = 1000;
    CHECK(curve.reconstruct(options).status() == PM_OUT_OF_MEMORY);
}

#if PLANARMAP_EXCEPTIONS
template <class Exception, class Work>
static bool throws(Work work) try {
    work();
    return false;
} catch (const Exception &) {
    return true;
}

static void lets_exceptions_through() {
    Options options;
    options.progress = [](const Progress &) -> bool { throw std::range_error("from the caller"); };
    CHECK(throws<std::range_error>([&] { (void)Map::random(32003, 3, 1)->branch(options); }));
    CHECK(throws<Error>([] { Map::random(4, 3, 1).value(); }));
}
#endif

int main() {
    finds_the_planted_map();
    splits_the_pencil();
    keeps_each_error();
    obeys_the_options();
#if PLANARMAP_EXCEPTIONS
    lets_exceptions_through();
#endif
    CHECK(version_number() == PM_VERSION_NUMBER && version_string() == std::string(PM_VERSION_STRING));
    CHECK(live_blocks() == 0);
}
