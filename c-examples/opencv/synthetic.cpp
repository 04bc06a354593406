// Images with a known answer, for trying and measuring the way from edges to maps:
//
//     synthetic render DEGREE SEED IMAGE...   writes a sequence
//     synthetic check DEGREE SEED MAP...      fails unless each map is within 0.5 px of its frame
//     synthetic fit DEGREE SCENES             measures fitting with no guess
//     synthetic track DEGREE SCENES           measures tracking from the frame before
#include "edges.hpp"
#include "scene.hpp"

#include <cstdio>
#include <ctime>
#include <fstream>
#include <opencv2/imgcodecs.hpp>

constexpr double GOOD_PIXELS = 0.5;

static double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values.empty() ? NAN : values[values.size() / 2];
}

static void measure(bool tracking, int degree, int scenes) {
    std::vector<double> errors, times;
    for (int seed = 1000; seed < 1000 + scenes; seed++) {
        Scene scene(degree, seed);
        const auto samples = edge_samples(scene.image(0));
        const std::clock_t start = std::clock();
        const auto fit = tracking ? samples.track(scene.map(-1)) : samples.fit(degree);
        times.push_back(1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        if (!fit) {
            std::printf("seed %d: %s\n", seed, fit.error().what());
            continue;
        }
        errors.push_back(contour_error(scene.map(0), fit->map().value()));
        if (errors.back() > GOOD_PIXELS) std::printf("seed %d: %.2f px\n", seed, errors.back());
    }
    const auto good = std::count_if(errors.begin(), errors.end(), [](double e) { return e <= GOOD_PIXELS; });
    std::printf("%td of %d within %.1f px, %zu accepted; medians %.3f px and %.0f ms\n", good, scenes,
                GOOD_PIXELS, errors.size(), median(errors), median(times));
}

int main(int count, char **arguments) try {
    cv::setNumThreads(0);
    const std::string command = count >= 4 ? arguments[1] : "";
    if (command != "render" && command != "check" && command != "fit" && command != "track") {
        throw std::runtime_error("usage: synthetic render|check DEGREE SEED FILE... or fit|track DEGREE SCENES");
    }
    const int degree = std::stoi(arguments[2]), number = std::stoi(arguments[3]);
    if (command == "fit" || command == "track") {
        measure(command == "track", degree, number);
        return 0;
    }
    Scene scene(degree, number);
    for (int frame = 0; frame < count - 4; frame++) {
        const std::string name = arguments[4 + frame];
        if (command == "render") {
            if (!cv::imwrite(name, scene.image(frame))) throw std::runtime_error("cannot write " + name);
            continue;
        }
        std::ifstream file(name);
        const std::string text(std::istreambuf_iterator<char>(file), {});
        const double error = contour_error(scene.map(frame), planarmap::RealMap::parse(text).value());
        std::printf("%s: %.3f px from the truth\n", name.c_str(), error);
        if (!(error <= GOOD_PIXELS)) return 1;
    }
} catch (const std::exception &error) {
    std::fprintf(stderr, "synthetic: %s\n", error.what());
    return 2;
}
