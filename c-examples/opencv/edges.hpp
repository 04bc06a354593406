// From an image to the samples that planarmap fits, and back.
#ifndef EDGES_HPP
#define EDGES_HPP

#include <fstream>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <planarmap/contour.hpp>

inline cv::Mat read_gray(const std::string &name) {
    const cv::Mat gray = cv::imread(name, cv::IMREAD_GRAYSCALE);
    if (gray.empty()) throw std::runtime_error("cannot read the image " + name);
    return gray;
}

// The contours go in just as OpenCV gives them: whole pixels, thin lines walked twice, cut anywhere.
inline planarmap::Samples edge_samples(const cv::Mat &gray) {
    cv::Mat edges;
    cv::Canny(gray, edges, 40, 80, 3, true);
    std::vector<std::vector<cv::Point>> contours;
    cv::findContours(edges, contours, cv::RETR_LIST, cv::CHAIN_APPROX_NONE);
    auto samples = planarmap::Samples::create().value();
    for (const auto &contour : contours) samples.add(contour).value();
    return samples;
}

// OpenCV draws in sixteenths of a pixel.
constexpr int SHIFT = 4;

inline cv::Point fixed_point(planarmap::Pixel p) { return {cvRound(p.x * 16), cvRound(p.y * 16)}; }

inline void write_results(const std::string &name, const cv::Mat &overlay, const planarmap::RealMap &map) {
    if (!cv::imwrite(name + ".overlay.png", overlay) ||
        !(std::ofstream(name + ".map") << map.print().value() << std::endl)) {
        throw std::runtime_error("cannot write the results beside " + name);
    }
}

#endif
