// Opaque surfaces through the C++ wrapper, and so through each C function for them.
#include "check.h"

#include <cmath>
#include <planarmap/contour.hpp>

using namespace planarmap;

static std::string case_text(const std::string &name) {
    const std::unique_ptr<char, void (*)(void *)> text(read_case(("opaque/" + name).c_str()), free);
    return text.get();
}

static Samples edges_of(const std::string &scene) {
    const std::string text = case_text(scene + "/edges.csv");
    std::vector<Pixel> points;
    for (std::size_t at = text.find('\n'); at + 1 < text.size(); at = text.find('\n', at + 1)) {
        Pixel &point = points.emplace_back();
        CHECK(sscanf(text.substr(at, 30).c_str(), "%*d,%lf,%lf", &point.x, &point.y) == 2);
    }
    Samples samples = Samples::create().value();
    CHECK(samples.add(points));
    return samples;
}

static double distance(Pixel a, Pixel b) { return std::hypot(a.x - b.x, a.y - b.y); }

static void finds_a_closed_surface_through_a_lens() {
    const Camera camera = Camera::parse(case_text("lens.yml")).value();
    FitOptions options;
    options.opaque = PM_DOMAIN_PLANE;
    options.camera = &camera;
    const Samples samples = edges_of("closed2-lens/1");
    const Fit fit = samples.fit(2, options).value();
    CHECK(fit.map_count() == 2 && fit.warning() == nullptr && fit.summary()->predicted_pixels > 0);
    CHECK(!fit.seen()->empty() && !fit.hidden()->empty());
    const auto found = fit.map()->cusps().value();
    const auto truth = RealMap::parse(case_text("closed2-lens/1/true.map"))->cusps().value();
    CHECK(found.size() == 3 && truth.size() == 3);
    for (std::size_t i = 0; i < 3; i++) CHECK(distance(found[i], truth[i]) < 3);

    CHECK(samples.fit(4, options).error().status() == PM_GUESS_NEEDED);
    options.opaque = 77;
    CHECK(samples.fit(2, options).error().status() == PM_INVALID_INPUT);
}

static void tracks_a_patch() {
    FitOptions options;
    options.opaque = PM_DOMAIN_TRIANGLE;
    const RealMap start = RealMap::parse(case_text("patch3-plain/1/start.map")).value();
    const RealMap truth = RealMap::parse(case_text("patch3-plain/1/true.map")).value();
    const RealMap map = edges_of("patch3-plain/1").track(start, options)->map().value();
    for (const SourcePoint corner : {SourcePoint{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}) {
        CHECK(distance(map.evaluate(corner).value(), truth.evaluate(corner).value()) < 5);
    }
}

int main() {
    finds_a_closed_surface_through_a_lens();
    tracks_a_patch();
}
