// Real maps through the C++ wrapper.
#include "check.h"

#include <cmath>
#include <planarmap/contour.hpp>

using namespace planarmap;

static std::string case_text(const char *name) {
    const std::unique_ptr<char, void (*)(void *)> text(read_case(name), free);
    return text.get();
}

struct Edge {
    int strength;
    float x, y;
};

static void tracks_a_moving_map() {
    const RealMap start = RealMap::parse(case_text("contours/d3-seed101.map")).value();
    std::vector<double> values = start.coefficients().value();
    for (std::size_t i = 0; i < 10; i++) values[i] += 12 * values[20 + i];
    const RealMap moved = RealMap::from_coefficients(3, values).value();

    Samples samples = Samples::create().value();
    for (const auto &line : moved.contour({{0, 0}, {1000, 1000}}).value()) {
        std::vector<Edge> edges;
        for (const Pixel &p : line) edges.push_back({0, static_cast<float>(p.x), static_cast<float>(p.y)});
        CHECK(samples.add(edges));
    }
    CHECK(samples.add(std::vector<Pixel>{}));
    CHECK(!samples.add(std::vector<Pixel>(2), std::vector<Pixel>(1)));
    FitOptions options;
    options.sigma = 0.2;
    const Fit fit = samples.track(start, options).value();
    CHECK(fit.map_count() == 1 && fit.summary()->rms < 0.01 && fit.inliers()->size() == samples.size());

    const RealMap map = RealMap::parse(fit.map()->print().value()).value();
    const auto before = start.nodes().value(), after = map.nodes().value();
    CHECK(before.size() > 5 && before.size() == after.size());
    CHECK(std::abs(after[3].x - before[3].x - 12) < 0.1 && std::abs(after[3].y - before[3].y) < 0.1);
    const auto sources = map.preimages({500, 400}).value();
    CHECK(sources.size() % 2 == 1 && std::abs(map.evaluate(sources[0])->y - 400) < 1e-6);

    options.progress = [](const Progress &) { return false; };
    CHECK(samples.fit(3, options).error().status() == PM_CANCELLED);
}

static void reconstructs_the_papers_sextic() {
    const auto found = RealCurve::parse(case_text("spellings/plain.curve"))->reconstruct().value();
    CHECK(found.map_count() == 3 && found.residual().value() < 1e-14);
    CHECK(std::abs(found.pencil()->mu[0] + 31.37404937) < 1e-8 && found.pencil()->polynomial[3] == 1);
    const Window window = found.map()->overview().value();
    const auto cusps = found.map()->cusps().value();
    CHECK(cusps.size() == 3 && window.min.x < cusps[0].x && cusps[2].x < window.max.x);
    auto prepared = found.map().value();
    CHECK(prepared.prepare());
    CHECK(prepared.cusps()->at(2).x == cusps[2].x && prepared.overview()->max.x == window.max.x);
    CHECK(RealCurve::from_coefficients(1, {1, 2, 3})->reconstruct().error().status() == PM_NO_MAP);
}

int main() {
    tracks_a_moving_map();
    reconstructs_the_papers_sextic();
}
