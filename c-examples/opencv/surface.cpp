// Fits a surface to the masks of an everyday object, and writes FOLDER/mesh.obj and an overlay
// FOLDER/viewK.png for each mask:
//
//     surface FOLDER CALIBRATION MASK...
//
// The calibration is a file of OpenCV's calibration sample, with a row of `extrinsic_parameters`
// for each mask.
#include <fstream>
#include <iostream>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <planarmap.hpp>

static planarmap::Camera camera_of(const cv::FileStorage &calibration, int view) {
    const cv::Mat1d k = calibration["camera_matrix"].mat();
    const cv::Mat1d distortion = calibration["distortion_coefficients"].mat();
    const cv::Mat1d poses = calibration["extrinsic_parameters"].mat();
    if (k.total() != 9 || poses.cols != 6 || view >= poses.rows) {
        throw std::runtime_error("the calibration has no camera for mask " + std::to_string(view));
    }
    std::array<double, 9> intrinsics{};
    std::copy(k.begin(), k.end(), intrinsics.begin());
    const double *pose = poses[view];
    return planarmap::Camera::create(intrinsics, {distortion.begin(), distortion.end()}, {pose, pose + 3},
                                     {pose[3], pose[4], pose[5]})
        .value();
}

// The visible contour in orange, and the hidden one in blue.
static cv::Mat overlay(const cv::Mat &mask, const std::vector<planarmap::Stroke> &strokes) {
    constexpr int SHIFT = 4;  // OpenCV draws in sixteenths of a pixel
    cv::Mat picture;
    cv::cvtColor(mask / 2, picture, cv::COLOR_GRAY2BGR);
    for (const auto &stroke : strokes) {
        std::vector<cv::Point> points;
        for (const auto &[x, y] : stroke.pixels) points.emplace_back(cvRound(16 * x), cvRound(16 * y));
        const cv::Scalar colour = stroke.is_hidden ? cv::Scalar(230, 110, 20) : cv::Scalar(0, 160, 255);
        cv::polylines(picture, points, false, colour, 1, cv::LINE_AA, SHIFT);
    }
    return picture;
}

int main(int count, char **arguments) try {
    if (count < 5) throw std::runtime_error("usage: surface FOLDER CALIBRATION MASK MASK...");
    const std::string folder = arguments[1];
    const cv::FileStorage calibration(arguments[2], cv::FileStorage::READ);
    std::vector<cv::Mat> masks;
    auto views = planarmap::Views::create().value();
    for (int view = 0; view < count - 3; view++) {
        const cv::Mat gray = cv::imread(arguments[3 + view], cv::IMREAD_GRAYSCALE);
        if (gray.empty()) throw std::runtime_error(std::string("cannot read the mask ") + arguments[3 + view]);
        masks.push_back(gray > 127);
        std::vector<std::vector<cv::Point>> outlines;
        cv::findContours(masks.back(), outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
        views.add(camera_of(calibration, view), gray.cols, gray.rows).value();
        for (const auto &outline : outlines) views.add_outline(outline).value();
    }

    const auto fit = views.fit(PM_DOMAIN_SPHERE).value();
    const auto surface = fit.surface().value();
    const pm_surface_summary summary = fit.summary().value();
    std::cout << "degree " << surface.degree() << ", RMS " << summary.rms << " px, predicted error "
              << 100 * summary.predicted_error << "%" << (summary.warnings ? ", with warnings\n" : "\n");

    bool written = bool(std::ofstream(folder + "/mesh.obj") << surface.mesh()->print(PM_MESH_OBJ).value() << std::flush);
    for (std::size_t view = 0; view < masks.size(); view++) {
        const auto strokes = surface.contour(fit.camera(view).value()).value();
        written &= cv::imwrite(folder + "/view" + std::to_string(view) + ".png", overlay(masks[view], strokes));
    }
    if (!written) throw std::runtime_error("cannot write into " + folder);
    return summary.warnings != 0;
} catch (const std::exception &error) {
    std::cerr << "surface: " << error.what() << '\n';
    return 2;
}
