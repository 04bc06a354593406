// From an image to the samples that planarmap fits.
#ifndef EDGES_HPP
#define EDGES_HPP

#include <opencv2/imgproc.hpp>
#include <planarmap/contour.hpp>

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

#endif
