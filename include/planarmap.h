// libplanarmap: reconstructs a planar map from its branching curve.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Generated from src/ffi: PLANARMAP_HEADER=include/planarmap.h cargo check --features header
//
// Conventions
// - Inputs come first and outputs last. Outputs are written only when a call returns PM_OK.
// - A NULL argument gives PM_NULL_POINTER, but `options` and `variables` may be NULL for their
//   defaults, and every _free takes NULL.
// - Each handle that a call gives is the caller's to free. Threads may share const handles.
// - The coefficients of a form are in descending lexicographic order of their monomials:
//   x^2, xy, xz, y^2, yz, z^2 in degree 2. Arrays have exactly the stated length.
// - A text is `length` bytes, or ends with NUL if `length` is PM_NUL_TERMINATED. `variables`
//   lists its variables in the order of the coordinates, as in "a,b,c".

#ifndef PLANARMAP_H
#define PLANARMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The version of this header; see pm_version_number.
#define PM_VERSION_STRING "0.1.1"
#define PM_VERSION_NUMBER 1001

// The number in the soname. Only a break of the ABI would change it.
#define PM_ABI_VERSION 0

// As the length of a text: it ends with NUL.
#define PM_NUL_TERMINATED SIZE_MAX

// Define PM_FREESTANDING for a library built without an operating system, and PM_WITHOUT_RATIONAL
// for one without big integers. The CMake targets and planarmap.pc do so.
#if !defined(PM_WITHOUT_RATIONAL)
#define PM_HAS_RATIONAL 1
#endif

// Marks each function of the library. Define PM_SHARED to call a DLL directly, without the import
// library's stubs. CMake's target planarmap::shared does so.
#if !defined(PM_API)
#if defined(_WIN32) && defined(PM_SHARED)
#define PM_API __declspec(dllimport)
#elif defined(__GNUC__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define PM_API __attribute__((visibility("default")))
#else
#define PM_API
#endif
#endif

// A warning: the samples do not determine the map, and quite another one may fit as well.
#define PM_FIT_UNDERDETERMINED 1

// Corrects cameras whose poses are up to about a degree off.
#define PM_SURFACE_REFINE_CAMERAS 1

// Keeps a triangle's weights at 1. By default they are fitted if that explains the outlines better.
#define PM_SURFACE_POLYNOMIAL 2

// Always fits a triangle's weights.
#define PM_SURFACE_RATIONAL 4

// A warning: the views leave parts of the surface loose.
#define PM_SURFACE_UNDERDETERMINED 1

// A warning: quite another surface fits as well.
#define PM_SURFACE_AMBIGUOUS 2

// A warning: the surface misses the outlines by more than it should.
#define PM_SURFACE_MISFIT 4

// A warning: one outline has a dent or a bulge that the others do not bear out.
#define PM_SURFACE_CONTRADICTORY 8

// A warning: the outlines have holes or further parts, which the sphere ignores. `pm_views_fit_mesh`
// takes them all.
#define PM_SURFACE_IGNORED_PARTS 16

// Corrects cameras whose poses are up to about a degree off.
#define PM_MESH_FIT_REFINE_CAMERAS 1

// The setting for video: a coarse grid, few triangles, and no predicted error.
#define PM_MESH_FIT_QUICK 2

// Saves the time of predicting the error.
#define PM_MESH_FIT_NO_PREDICTION 4

// The graded Betti numbers of the quotient by a homogeneous ideal.
typedef struct pm_betti pm_betti;

// A camera, with the distortion of its lens if it has any. Pixels follow OpenCV: x runs to the
// right and y down, and the centre of the top left pixel is (0, 0).
typedef struct pm_camera pm_camera;

// The cameras of a calibration or a model in its order, each with what it says of the picture.
typedef struct pm_cameras pm_cameras;

// A plane curve over a prime field: a nonzero form in x, y, z.
typedef struct pm_curve pm_curve;

// Maps whose contour meets some samples to within their noise.
typedef struct pm_fit pm_fit;

// The Hilbert series of the quotient by an ideal: a numerator over (1 - t)^dimension.
typedef struct pm_hilbert pm_hilbert;

// A list of polynomials over a prime field, with a monomial order and names for the variables.
// The prime may be 2 or 3 too. It stands for the ideal that they generate, unless a function takes or gives it as a list.
typedef struct pm_ideal pm_ideal;

// A planar map over a prime field: three forms in s, t, u of one degree from 2 to 20.
typedef struct pm_map pm_map;

// Triangles that approximate a surface.
typedef struct pm_mesh pm_mesh;

// A closed mesh that explains the outlines of some views.
typedef struct pm_mesh_fit pm_mesh_fit;

// The points of a text. The arrays that it gives are valid until it is freed.
typedef struct pm_point_table pm_point_table;

// Points in pieces, such as polylines. Pixels have two coordinates and source points three.
typedef struct pm_points pm_points;

#if defined(PM_HAS_RATIONAL)
// A plane curve over the rationals. Its equation is kept as the multiple whose coefficients are
// coprime integers, the first of them positive.
typedef struct pm_rational_curve pm_rational_curve;
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal`, over the rationals.
typedef struct pm_rational_ideal pm_rational_ideal;
#endif

#if defined(PM_HAS_RATIONAL)
// A planar map over the rationals: three forms in s, t, u of one degree from 2 to 20. It is kept
// as the multiple whose coefficients are coprime integers, the first of them positive.
typedef struct pm_rational_map pm_rational_map;
#endif

#if defined(PM_HAS_RATIONAL)
// The verified rational maps that branch along a curve, and for d = 2 their pencil.
typedef struct pm_rational_reconstruction pm_rational_reconstruction;
#endif

// A plane curve with real coefficients: a form in x, y, z.
typedef struct pm_real_curve pm_real_curve;

// A planar map with real coefficients: three forms F0, F1, F2 in s, t, u of one degree from 2 to
// 10. A source point goes to the pixel (F0/F2, F1/F2).
typedef struct pm_real_map pm_real_map;

// The real maps that branch along a curve, and for d = 2 their pencil.
typedef struct pm_real_reconstruction pm_real_reconstruction;

// The verified maps that branch along a curve, and for d = 2 their pencil.
typedef struct pm_reconstruction pm_reconstruction;

// Points on a contour, in pixels, in any number of pieces. The points of a piece may be in their
// order along the contour or in none, may repeat, and may include outliers.
typedef struct pm_samples pm_samples;

// A UTF-8 text that the library made.
typedef struct pm_string pm_string;

// Polylines in a camera's pixels, each of them all visible or all hidden.
typedef struct pm_strokes pm_strokes;

// A bounded surface: four polynomials X, Y, Z, W in s, t, u on a domain, where W has no zero.
// A source point goes to (X/W, Y/W, Z/W).
typedef struct pm_surface pm_surface;

// A surface that explains the outlines of some views.
typedef struct pm_surface_fit pm_surface_fit;

// Cameras, each with the outline that it has of one object.
typedef struct pm_views pm_views;

// How a call ended: `PM_OK` or one of the numbers after it. Later versions may add numbers.
typedef int32_t pm_status;

// The part of a computation that reports progress. Later versions may add numbers.
typedef int32_t pm_stage;

// Is told, on the calling thread, that `done` of `total` steps of a stage are done; `total` is 0
// if unknown. A result other than 0 cancels the call. It must return: no exception, no longjmp.
typedef int32_t (*pm_progress_callback)(void *user_data, pm_stage stage, size_t done, size_t total);

// The options of a call. Start from `pm_options_init`, or pass NULL for the defaults.
typedef struct pm_options {
    // The size of this struct, which `pm_options_init` sets.
    size_t size;
    // The most bytes that the call may hold at once, or 0 for no limit.
    // In a freestanding build the heap is the limit, and this must be 0.
    size_t memory_limit;
    // The seed of all random choices. The same input and seed give the same output.
    uint64_t seed;
    // The progress callback, or NULL.
    pm_progress_callback progress;
    // Passed to the callback.
    void *user_data;
} pm_options;

// What a surface is parametrised over.
typedef int32_t pm_domain;

// How to fit. Start from `pm_fit_options_init`, or pass NULL for the defaults.
typedef struct pm_fit_options {
    // The size of this struct, which `pm_fit_options_init` sets.
    size_t size;
    // A map to track from, such as that of the previous frame, or NULL. Degrees above 3 need one.
    const struct pm_real_map *start;
    // The standard deviation of each coordinate of a sample in pixels, or 0 to estimate it.
    double sigma;
    // The effort after which no new attempt begins, or 0 for the default: 7000 for degree 3
    // without a start, 2000 for an opaque surface, and else 400. A unit is about a millisecond of a
    // desktop processor.
    uint64_t max_effort;
    // 0, or for an opaque surface `PM_DOMAIN_PLANE` or `PM_DOMAIN_TRIANGLE`. The samples are then
    // all the edge points of a picture, about a pixel apart, and most of them may be clutter.
    pm_domain opaque;
    // NULL, or a camera whose lens distortion is undone first. The maps then go to undistorted pixels.
    const struct pm_camera *camera;
} pm_fit_options;

// How well a fit went. For an opaque surface the inliers are the samples within 1.2 pixels of its
// seen curves, and `coverage` is the share of its outline that has an edge.
typedef struct pm_fit_summary {
    // The size of this struct.
    size_t size;
    // The number of samples within four noise levels of the contour.
    size_t inlier_count;
    // Their RMS distance from the contour, in pixels.
    double rms;
    // The noise level in pixels, as given or estimated.
    double sigma;
    // The expected error of the coefficients relative to their length, in well-conditioned
    // coordinates. It cannot know of a distant map that fits too.
    double predicted_error;
    // The share of the contour, within the bounding box of the inliers, that has samples on it.
    double coverage;
    // The work done, in the units of `max_effort`.
    uint64_t effort;
    // 0, or bits such as `PM_FIT_UNDERDETERMINED`. Later versions may add bits.
    uint64_t warnings;
    // For an opaque surface, the expected RMS error in pixels: of its whole fold, or of all points
    // of a patch. Otherwise 0.
    double predicted_pixels;
} pm_fit_summary;

// The type of the coordinates in an array of points.
typedef int32_t pm_coordinate_type;

#if defined(PM_FREESTANDING)
// Is told of a fault in the library, and should halt or reset. If it returns, the thread spins.
typedef void (*pm_panic_hook)(const char *message);
#endif

// What kind of map a reconstruction holds: a sum of these flags. Later versions may add some.
typedef uint32_t pm_findings;

// How much of a map's branching curve another curve is.
typedef int32_t pm_cover;

// A monomial order, in which the first variable is the largest. A positive number k is the order
// that eliminates the first k variables: grevlex on them, then grevlex on the others.
typedef int32_t pm_order;

// Why a call ended with `PM_NO_MAP`.
typedef int32_t pm_reason;

// How distortion coefficients are meant.
typedef int32_t pm_lens;

// How to fit a surface. Start from `pm_surface_options_init`, or pass NULL for the defaults.
typedef struct pm_surface_options {
    // The size of this struct, which `pm_surface_options_init` sets.
    size_t size;
    // A surface to follow, such as that of the previous frame, or NULL.
    const struct pm_surface *start;
    // The degree, or 0 to take that of the start or else to choose it.
    uint64_t degree;
    // The standard deviation of each coordinate of a point in pixels, or 0 to estimate it.
    double sigma;
    // 0, or bits such as `PM_SURFACE_REFINE_CAMERAS`.
    uint64_t flags;
} pm_surface_options;

// How well a surface was found.
typedef struct pm_surface_summary {
    // The size of this struct.
    size_t size;
    // The number of outlines that did not count: holes, specks and other objects.
    size_t outlines_left_out;
    // The RMS distance of the outlines from the surface's contour, in pixels. It is no measure of
    // the surface's error.
    double rms;
    // The noise level in pixels, as given or estimated.
    double sigma;
    // About the object's diameter, in the world's units.
    double diameter;
    // An estimate of the RMS distance from the true surface, as a fraction of the diameter. It can be
    // infinite, and it knows nothing of hollows.
    double predicted_error;
    // 1 if the surface was found from the start, and 0 if afresh.
    uint64_t followed;
    // 0, or bits such as `PM_SURFACE_MISFIT`. Later versions may add bits.
    uint64_t warnings;
} pm_surface_summary;

// A file format for meshes.
typedef int32_t pm_mesh_format;

// How to fit a mesh. Start from `pm_mesh_options_init`, or pass NULL for the defaults.
typedef struct pm_mesh_options {
    // The size of this struct, which `pm_mesh_options_init` sets.
    size_t size;
    // NULL, or A, B, C and D of the plane that the object stands on. It lies where
    // Ax + By + Cz + D >= 0.
    const double *ground;
    // About how many triangles the mesh has, or 0 for the default.
    uint64_t triangles;
    // About how many of the finest cells lie across a mask, or 0 for the default.
    uint64_t resolution;
    // The standard deviation of each coordinate of a point in pixels, or 0 to estimate it.
    double sigma;
    // 0, or bits such as `PM_MESH_FIT_QUICK`.
    uint64_t flags;
} pm_mesh_options;

// What a mesh measures, and how well it was found. Lengths are in the world's units.
typedef struct pm_mesh_summary {
    // The size of this struct.
    size_t size;
    // The number of separate parts.
    size_t parts;
    // The number of handles: the sum of the parts' genera.
    uint64_t handles;
    // The view that contradicts the others, counted from 0, or -1.
    int64_t contradicting_view;
    // The volume that the mesh encloses.
    double volume;
    // The area of its triangles.
    double area;
    // About the object's diameter.
    double diameter;
    // The side of the finest cells. Thinner parts may be lost.
    double cell;
    // The RMS distance of the outlines from the surface's, in pixels. It is no measure of the
    // surface's error.
    double rms;
    // An estimate of the RMS distance from the true surface, as a fraction of the diameter, or -1
    // if none was asked for. It knows nothing of hollows.
    double predicted_error;
    // The unit direction of a side of the object that no view sees, or (0, 0, 0).
    double unseen_x;
    // See `unseen_x`.
    double unseen_y;
    // See `unseen_x`.
    double unseen_z;
    // 0, or bits such as `PM_SURFACE_CONTRADICTORY`. Later versions may add bits.
    uint64_t warnings;
} pm_mesh_summary;

// `int32_t`, as in `cv::Point`.
#define PM_COORDINATE_INT32 1

// `float`, as in `cv::Point2f`.
#define PM_COORDINATE_FLOAT 2

// `double`, as in `cv::Point2d`.
#define PM_COORDINATE_DOUBLE 3

// The map is shown to be generic.
#define PM_FOUND_GENERIC 1

// The curve is the whole branching curve, and not only a factor of it.
#define PM_FOUND_WHOLE 2

// It is proved that no other map of this degree without base points folds birationally onto the
// factor that was used.
#define PM_FOUND_UNIQUE 4

// The three forms have common zeros.
#define PM_FOUND_BASE_POINTS 8

// With u = 1 the forms are a tensor-product patch. As forms they then have base points too.
#define PM_FOUND_PATCH 16

// It does not divide the branching curve.
#define PM_COVER_NONE 0

// A proper factor.
#define PM_COVER_FACTOR 1

// All of it, with its multiplicities.
#define PM_COVER_WHOLE 2

// By degree, then reverse lexicographic.
#define PM_ORDER_GREVLEX 0

// Lexicographic.
#define PM_ORDER_LEX -1

// Finding the nodes and cusps.
#define PM_STAGE_SINGULAR_POINTS 1

// Finding the curves through them.
#define PM_STAGE_ADJOINTS 2

// Lifting the curve to its linear normalization.
#define PM_STAGE_NORMALIZATION 3

// Finding the Veronese surface.
#define PM_STAGE_VERONESE_SURFACE 4

// Osculating spaces and the parametrization of the surface.
#define PM_STAGE_PARAMETRIZATION 5

// Checking a map against the curve.
#define PM_STAGE_VERIFICATION 6

// The dual cubic and its Hessian pencil, for d = 2.
#define PM_STAGE_HESSIAN_PENCIL 7

// From a map to its branching curve.
#define PM_STAGE_BRANCHING 8

// A Groebner basis.
#define PM_STAGE_GROEBNER_BASIS 9

// Syzygies and Betti numbers.
#define PM_STAGE_SYZYGIES 10

// Looking for points on a surface.
#define PM_STAGE_POINT_SEARCH 11

// From prime fields to the rationals.
#define PM_STAGE_LIFTING 12

// Searching for a map that fits samples, or for the conductor of one that is not generic.
#define PM_STAGE_SEARCH 13

// Refining a map against samples.
#define PM_STAGE_REFINEMENT 14

// Reading a text, and multiplying out its polynomials.
#define PM_STAGE_READING 15

// Tracing a contour, or finding its cusps, nodes or preimages.
#define PM_STAGE_TRACING 16

// Factoring the equation of a curve.
#define PM_STAGE_FACTORING 17

// Success.
#define PM_OK 0

// No generic planar map, over any extension of the field, branches along the curve.
#define PM_NO_MAP 1

// An argument is not what the function takes.
#define PM_INVALID_INPUT 2

// A pointer was NULL.
#define PM_NULL_POINTER 3

// The modulus is not a prime from 5 to below 2^63.
#define PM_INVALID_MODULUS 4

// A text could not be read.
#define PM_SYNTAX 5

// An allocation failed, or would have passed the memory limit.
#define PM_OUT_OF_MEMORY 6

// The progress callback asked to stop.
#define PM_CANCELLED 7

// Neither an answer nor a proof that there is none was found within the limits.
#define PM_UNDECIDED 8

// The input is larger than a stated limit.
#define PM_LIMIT_EXCEEDED 9

// The field has too few elements for this input.
#define PM_FIELD_TOO_SMALL 10

// A map exists over an extension of the rationals, but none over the rationals.
#define PM_NO_RATIONAL_MAP 11

// No map fits the samples to within their noise.
#define PM_NO_FIT 12

// Fitting at this degree needs a starting map.
#define PM_GUESS_NEEDED 13

// A fault in the library.
#define PM_INTERNAL 14

// The input does not determine the answer: quite different ones fit it equally well.
#define PM_AMBIGUOUS 15

// The last failure has no reason.
#define PM_REASON_NONE 0

// The degree is not 3d(d-1) for any d >= 2.
#define PM_REASON_DEGREE 1

// The equation has a repeated factor.
#define PM_REASON_NOT_REDUCED 2

// A singular point is neither a node nor an ordinary cusp.
#define PM_REASON_WORSE_SINGULARITY 3

// The numbers of nodes and cusps are not those of a branching curve.
#define PM_REASON_SINGULARITY_COUNTS 4

// The curve has several components, perhaps only over an extension field.
#define PM_REASON_REDUCIBLE 5

// The dual of the sextic is not a smooth cubic.
#define PM_REASON_DUAL_NOT_CUBIC 6

// The linear normalization does not lie on a Veronese surface.
#define PM_REASON_NO_VERONESE_SURFACE 7

// The only candidate map branches along another curve.
#define PM_REASON_OTHER_BRANCHING_CURVE 8

// None, or OpenCV's k1, k2, p1, p2 and so on: 0, 4, 5, 8, 12 or 14 coefficients.
#define PM_LENS_STANDARD 1

// The 4 coefficients of `cv::fisheye`.
#define PM_LENS_FISHEYE 2

// The whole projective plane (s : t : u): closed surfaces such as Steiner's and Boy's.
#define PM_DOMAIN_PLANE 1

// The points (s : t : u) with s, t, u >= 0: Bezier triangles.
#define PM_DOMAIN_TRIANGLE 2

// The points (s, t) with both from 0 to 1: Bezier patches of bidegree (d, d).
#define PM_DOMAIN_SQUARE 3

// The points with s^2 + t^2 + u^2 = 1: everyday objects.
#define PM_DOMAIN_SPHERE 4

// Wavefront OBJ.
#define PM_MESH_OBJ 1

// Stanford PLY, as text.
#define PM_MESH_PLY 2

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Makes a real curve from `pm_monomial_count(degree)` coefficients.
PM_API
pm_status pm_real_curve_new(size_t degree,
                            const double *coefficients,
                            size_t count,
                            struct pm_real_curve **curve);

// Reads an equation with exact or decimal coefficients. A library with big integers keeps all
// their digits.
PM_API
pm_status pm_real_curve_parse(const char *text,
                              size_t length,
                              const char *variables,
                              struct pm_real_curve **curve);

// As `pm_real_curve_parse`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_real_curve_parse_with_options(const char *text,
                                           size_t length,
                                           const char *variables,
                                           const struct pm_options *options,
                                           struct pm_real_curve **curve);

// Frees a real curve.
PM_API void pm_real_curve_free(struct pm_real_curve *curve);

// Finds the real maps of degree 2 or 3 that branch along a curve. Floating point cannot prove
// that there is none, so finding none is `PM_NO_FIT`. `PM_AMBIGUOUS` means that the digits of the
// coefficients do not settle the maps or their number.
PM_API
pm_status pm_real_curve_reconstruct(const struct pm_real_curve *curve,
                                    const struct pm_options *options,
                                    struct pm_real_reconstruction **reconstruction);

// Frees a real reconstruction.
PM_API void pm_real_reconstruction_free(struct pm_real_reconstruction *reconstruction);

// The number of maps: 1, or for d = 2 one or three. 0 for NULL.
PM_API size_t pm_real_reconstruction_map_count(const struct pm_real_reconstruction *reconstruction);

// Copies a map, which the caller frees.
PM_API
pm_status pm_real_reconstruction_map(const struct pm_real_reconstruction *reconstruction,
                                     size_t index,
                                     struct pm_real_map **map);

// How far the equation is from vanishing on the branching curve of the maps, relative to the size
// of its terms. It is 0 where the equation was solved exactly.
PM_API
pm_status pm_real_reconstruction_residual(const struct pm_real_reconstruction *reconstruction,
                                          double *residual);

// The estimated error of the maps, relative to the size of their contour. It is at most 0.01.
PM_API
pm_status pm_real_reconstruction_error(const struct pm_real_reconstruction *reconstruction,
                                       double *error);

// For d = 2, copies 24 coefficients in the layout of `pm_reconstruction_pencil`. The first
// coefficient of the dual cubic that is not 0 is 1.
PM_API
pm_status pm_real_reconstruction_pencil(const struct pm_real_reconstruction *reconstruction,
                                        double *coefficients,
                                        size_t count);

// For d = 2, copies the value of mu for each map. They ascend.
PM_API
pm_status pm_real_reconstruction_mu(const struct pm_real_reconstruction *reconstruction,
                                    double *mu,
                                    size_t count);

// Sets the defaults: `pm_fit_options_init(&fit_options, sizeof fit_options)`.
PM_API pm_status pm_fit_options_init(struct pm_fit_options *fit_options, size_t size);

// Fits a map of a degree to samples of its contour. The status is `PM_NO_FIT` unless the map meets
// the noise level, and `PM_GUESS_NEEDED` without a start for a degree above 3, or above 2 for an
// opaque surface.
PM_API
pm_status pm_samples_fit(const struct pm_samples *samples,
                         size_t degree,
                         const struct pm_fit_options *fit_options,
                         const struct pm_options *options,
                         struct pm_fit **result);

// Frees a fit.
PM_API void pm_fit_free(struct pm_fit *fit);

// The number of maps: 1, or for degree 2 one or three that share the contour. An opaque closed
// surface of degree 2 has the two bounded ones. 0 for NULL.
PM_API size_t pm_fit_map_count(const struct pm_fit *fit);

// The number of samples that were fitted, outliers included. 0 for NULL.
PM_API size_t pm_fit_sample_count(const struct pm_fit *fit);

// Copies a map, which the caller frees. When tracking, map 0 is the one that continues the start.
PM_API pm_status pm_fit_map(const struct pm_fit *fit, size_t index, struct pm_real_map **map);

// Writes the summary: `pm_fit_summarize(fit, &summary, sizeof summary)`.
PM_API
pm_status pm_fit_summarize(const struct pm_fit *fit,
                           struct pm_fit_summary *summary,
                           size_t size);

// Writes 1 for each inlier and 0 for each outlier, in the order that the samples were added.
PM_API pm_status pm_fit_inliers(const struct pm_fit *fit, uint8_t *mask, size_t count);

// Why the fit has a warning, as a static sentence. NULL if it has none, and for NULL.
PM_API const char *pm_fit_warning(const struct pm_fit *fit);

// For an opaque surface, the parts of its fold and sides that are on its outline or have an edge,
// as polylines among the samples, with any lens distortion. Otherwise there are none.
PM_API pm_status pm_fit_seen(const struct pm_fit *fit, struct pm_points **polylines);

// The other parts, which are hidden or too faint to show.
PM_API pm_status pm_fit_hidden(const struct pm_fit *fit, struct pm_points **polylines);

// Makes a real map from `3 * pm_monomial_count(degree)` coefficients, form after form.
PM_API
pm_status pm_real_map_new(size_t degree,
                          const double *coefficients,
                          size_t count,
                          struct pm_real_map **map);

// Reads a real map's three forms.
PM_API
pm_status pm_real_map_parse(const char *text,
                            size_t length,
                            const char *variables,
                            struct pm_real_map **map);

// Frees a real map.
PM_API void pm_real_map_free(struct pm_real_map *map);

// The degree of the forms. 0 for NULL.
PM_API size_t pm_real_map_degree(const struct pm_real_map *map);

// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
PM_API
pm_status pm_real_map_coefficients(const struct pm_real_map *map,
                                   double *coefficients,
                                   size_t count);

// Prints the three forms, a line each, with all the digits that reading them back needs.
PM_API pm_status pm_real_map_print(const struct pm_real_map *map, struct pm_string **text);

// Writes the two coordinates of the pixel of (s : t : u). A point that goes to infinity, or
// nowhere, is refused.
PM_API
pm_status pm_real_map_evaluate(const struct pm_real_map *map,
                               double s,
                               double t,
                               double u,
                               double *pixel);

// Does now the work that the queries of this map have in common, and keeps it in the map. That
// takes about as long as one overview. Every query then gives the same answer as before, sooner.
// No other thread may use the map during this call. A failure leaves the map as it was.
PM_API pm_status pm_real_map_prepare(struct pm_real_map *map, const struct pm_options *options);

// Traces the contour within a window, as polylines that stray about `tolerance` pixels from it
// at most. A closed one repeats its first point.
PM_API
pm_status pm_real_map_contour(const struct pm_real_map *map,
                              double x_min,
                              double y_min,
                              double x_max,
                              double y_max,
                              double tolerance,
                              struct pm_points **polylines);

// As `pm_real_map_contour`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_real_map_contour_with_options(const struct pm_real_map *map,
                                           double x_min,
                                           double y_min,
                                           double x_max,
                                           double y_max,
                                           double tolerance,
                                           const struct pm_options *options,
                                           struct pm_points **polylines);

// Writes x_min, y_min, x_max and y_max of a window that shows the main part of the contour.
PM_API pm_status pm_real_map_overview(const struct pm_real_map *map, double *window);

// As `pm_real_map_overview`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_real_map_overview_with_options(const struct pm_real_map *map,
                                            const struct pm_options *options,
                                            double *window);

// Lists the real cusps of the contour, in pixels.
PM_API pm_status pm_real_map_cusps(const struct pm_real_map *map, struct pm_points **cusps);

// As `pm_real_map_cusps`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_real_map_cusps_with_options(const struct pm_real_map *map,
                                         const struct pm_options *options,
                                         struct pm_points **cusps);

// Lists the nodes where two real branches of the contour cross, in pixels.
PM_API pm_status pm_real_map_nodes(const struct pm_real_map *map, struct pm_points **nodes);

// As `pm_real_map_nodes`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_real_map_nodes_with_options(const struct pm_real_map *map,
                                         const struct pm_options *options,
                                         struct pm_points **nodes);

// Lists the real source points of a pixel, as unit vectors (s, t, u).
PM_API
pm_status pm_real_map_preimages(const struct pm_real_map *map,
                                double x,
                                double y,
                                struct pm_points **preimages);

// As `pm_real_map_preimages`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_real_map_preimages_with_options(const struct pm_real_map *map,
                                             double x,
                                             double y,
                                             const struct pm_options *options,
                                             struct pm_points **preimages);

// Frees a list of points.
PM_API void pm_points_free(struct pm_points *points);

// The number of points in all pieces. 0 for NULL.
PM_API size_t pm_points_count(const struct pm_points *points);

// The number of coordinates of each point. 0 for NULL.
PM_API size_t pm_points_dimension(const struct pm_points *points);

// The coordinates, point after point, valid until the list is freed. NULL for NULL.
PM_API const double *pm_points_data(const struct pm_points *points);

// The number of pieces, which is 1 for a list that is no set of polylines. 0 for NULL.
PM_API size_t pm_points_piece_count(const struct pm_points *points);

// The index of the first point of a piece. Past the last piece, it is the number of points.
PM_API size_t pm_points_piece_start(const struct pm_points *points, size_t piece);

// Makes an empty set of samples.
PM_API pm_status pm_samples_new(struct pm_samples **samples);

// Frees a set of samples.
PM_API void pm_samples_free(struct pm_samples *samples);

// The number of points in all pieces. 0 for NULL.
PM_API size_t pm_samples_count(const struct pm_samples *samples);

// Copies a piece of `count` points. Each is an x followed by its y, and `stride` is the number of
// bytes from one x to the next, or 0 if nothing lies between. An empty piece may be NULL.
PM_API
pm_status pm_samples_add(struct pm_samples *samples,
                         const void *points,
                         pm_coordinate_type point_type,
                         size_t count,
                         size_t stride);

// As `pm_samples_add`, with a normal of any length and sign for each point, such as the image
// gradient. A zero normal counts as unknown.
PM_API
pm_status pm_samples_add_with_normals(struct pm_samples *samples,
                                      const void *points,
                                      pm_coordinate_type point_type,
                                      size_t count,
                                      size_t stride,
                                      const void *normals,
                                      pm_coordinate_type normal_type,
                                      size_t normal_stride);

// The number of coefficients of a form: (degree + 1)(degree + 2) / 2.
PM_API size_t pm_monomial_count(size_t degree);

// Makes a curve from `pm_monomial_count(degree)` coefficients, which are reduced modulo a prime
// from 5 to below 2^63.
PM_API
pm_status pm_curve_new(uint64_t prime,
                       size_t degree,
                       const uint64_t *coefficients,
                       size_t count,
                       struct pm_curve **curve);

// Reads a curve's equation modulo a prime.
PM_API
pm_status pm_curve_parse(uint64_t prime,
                         const char *text,
                         size_t length,
                         const char *variables,
                         struct pm_curve **curve);

// Frees a curve.
PM_API void pm_curve_free(struct pm_curve *curve);

// The prime. 0 for NULL.
PM_API uint64_t pm_curve_prime(const struct pm_curve *curve);

// The degree of the equation. 0 for NULL.
PM_API size_t pm_curve_degree(const struct pm_curve *curve);

// Copies the `pm_monomial_count(degree)` coefficients.
PM_API
pm_status pm_curve_coefficients(const struct pm_curve *curve,
                                uint64_t *coefficients,
                                size_t count);

// Prints the equation, expanded, on one line.
PM_API pm_status pm_curve_print(const struct pm_curve *curve, struct pm_string **text);

// Counts the nodes and cusps of a curve of degree 3d(d - 1) over the algebraic closure. Another
// degree, a repeated factor or a worse singularity gives `PM_NO_MAP`.
PM_API
pm_status pm_curve_count_singularities(const struct pm_curve *curve,
                                       const struct pm_options *options,
                                       size_t *nodes,
                                       size_t *cusps);

#if defined(PM_FREESTANDING)
// Makes a buffer of any alignment the library's heap; until then every allocation fails. Once
// all handles are freed, the buffer may be replaced, or put to other use until the next init.
PM_API pm_status pm_heap_init(void *buffer, size_t size);
#endif

#if defined(PM_FREESTANDING)
// The bytes of the heap that are in use now.
PM_API size_t pm_heap_used(void);
#endif

#if defined(PM_FREESTANDING)
// How much of the buffer has been needed, the gaps between blocks included. The same calls from
// one thread succeed in a buffer of this size and the same alignment.
PM_API size_t pm_heap_peak(void);
#endif

#if defined(PM_FREESTANDING)
// Lowers the peak to what is needed now.
PM_API void pm_heap_reset_peak(void);
#endif

#if defined(PM_FREESTANDING)
// Sets the hook for a panic, which no input should cause. NULL removes it.
PM_API void pm_panic_set_hook(pm_panic_hook hook);
#endif

// Finds a map, generic or not, whose branching curve is this curve or a multiple of it: a
// polynomial map, one with base points, a patch, or one whose curve has any singular points. The
// search is bounded. `PM_UNDECIDED` is no proof that there is no map.
PM_API
pm_status pm_curve_reconstruct_general(const struct pm_curve *curve,
                                       const struct pm_options *options,
                                       struct pm_reconstruction **reconstruction);

// What kind of map was found, and what is proved of it. 0 for NULL.
PM_API pm_findings pm_reconstruction_findings(const struct pm_reconstruction *reconstruction);

// The degree of a patch in s, for `index` 0, or in t, for 1. 0 for anything else, and for NULL.
PM_API
size_t pm_reconstruction_bidegree(const struct pm_reconstruction *reconstruction,
                                  size_t index);

// Finds the branching curve of a map that may have base points: the image of its Jacobian curve.
// A patch is given as the forms that u makes of it.
PM_API
pm_status pm_map_branch_general(const struct pm_map *map,
                                const struct pm_options *options,
                                struct pm_curve **curve);

// How much of the curve of `pm_map_branch_general` another curve is. A factor or the whole is
// wrong with a probability below 2^-70.
PM_API
pm_status pm_map_verify_general(const struct pm_map *map,
                                const struct pm_curve *curve,
                                const struct pm_options *options,
                                pm_cover *answer);

// Makes an ideal in the variables x0, x1, ... from `generator_count` polynomials, of which number
// i has `lengths[i]` terms. The `term_count` terms follow each other, in any order within a
// polynomial. Each has one coefficient, which is reduced modulo the prime, and `variable_count`
// exponents.
PM_API
pm_status pm_ideal_new(uint64_t prime,
                       size_t variable_count,
                       pm_order order,
                       const size_t *lengths,
                       size_t generator_count,
                       const uint64_t *coefficients,
                       const uint16_t *exponents,
                       size_t term_count,
                       struct pm_ideal **ideal);

// Reads polynomials, separated by commas or each on a line of its own. `variables`, as in "x,y,z",
// is required.
PM_API
pm_status pm_ideal_parse(uint64_t prime,
                         pm_order order,
                         const char *text,
                         size_t length,
                         const char *variables,
                         struct pm_ideal **ideal);

// As `pm_ideal_parse`, with a memory limit and chances to cancel.
PM_API
pm_status pm_ideal_parse_with_options(uint64_t prime,
                                      pm_order order,
                                      const char *text,
                                      size_t length,
                                      const char *variables,
                                      const struct pm_options *options,
                                      struct pm_ideal **ideal);

// Reads msolve's format: a line of variables, a line with the prime, and polynomials separated by
// commas.
PM_API
pm_status pm_ideal_parse_system(pm_order order,
                                const char *text,
                                size_t length,
                                struct pm_ideal **ideal);

// As `pm_ideal_parse_system`, with a memory limit and chances to cancel.
PM_API
pm_status pm_ideal_parse_system_with_options(pm_order order,
                                             const char *text,
                                             size_t length,
                                             const struct pm_options *options,
                                             struct pm_ideal **ideal);

// Frees an ideal.
PM_API void pm_ideal_free(struct pm_ideal *ideal);

// The prime. 0 for NULL.
PM_API uint64_t pm_ideal_prime(const struct pm_ideal *ideal);

// The monomial order. `PM_ORDER_GREVLEX` for NULL.
PM_API pm_order pm_ideal_order(const struct pm_ideal *ideal);

// The number of variables. 0 for NULL.
PM_API size_t pm_ideal_variable_count(const struct pm_ideal *ideal);

// The number of generators. 0 for NULL.
PM_API size_t pm_ideal_generator_count(const struct pm_ideal *ideal);

// The number of nonzero terms of a generator. 0 for NULL, or if there is no such generator.
PM_API size_t pm_ideal_term_count(const struct pm_ideal *ideal, size_t index);

// Copies the terms of a generator, largest first: `term_count` coefficients, and for each as many
// exponents as there are variables.
PM_API
pm_status pm_ideal_terms(const struct pm_ideal *ideal,
                         size_t index,
                         uint64_t *coefficients,
                         uint16_t *exponents,
                         size_t term_count);

// Prints the generators, expanded, a line each.
PM_API pm_status pm_ideal_print(const struct pm_ideal *ideal, struct pm_string **text);

// As `pm_ideal_print`, with a memory limit and chances to cancel.
PM_API
pm_status pm_ideal_print_with_options(const struct pm_ideal *ideal,
                                      const struct pm_options *options,
                                      struct pm_string **text);

// The Hilbert series. For an ideal that is not homogeneous it is that of the leading monomials in
// grevlex, whose dimension and degree are those of the ideal.
PM_API
pm_status pm_ideal_hilbert_series(const struct pm_ideal *ideal,
                                  const struct pm_options *options,
                                  struct pm_hilbert **result);

// Frees a Hilbert series.
PM_API void pm_hilbert_free(struct pm_hilbert *series);

// The Krull dimension, one more than that of a projective variety. -1 for the whole ring and NULL.
PM_API int32_t pm_hilbert_dimension(const struct pm_hilbert *series);

// The degree. In dimension 0 it is the number of solutions with multiplicity. 0 for NULL.
PM_API uint64_t pm_hilbert_degree(const struct pm_hilbert *series);

// The Hilbert function: the dimension of the quotient in one degree.
PM_API pm_status pm_hilbert_value(const struct pm_hilbert *series, size_t degree, uint64_t *value);

// The number of coefficients of the numerator. 0 for the whole ring and NULL.
PM_API size_t pm_hilbert_numerator_length(const struct pm_hilbert *series);

// Copies the coefficients of the numerator, constant first.
PM_API
pm_status pm_hilbert_numerator(const struct pm_hilbert *series,
                               int64_t *coefficients,
                               size_t count);

// The Betti table of a homogeneous ideal.
PM_API
pm_status pm_ideal_betti_table(const struct pm_ideal *ideal,
                               const struct pm_options *options,
                               struct pm_betti **result);

// Frees a Betti table.
PM_API void pm_betti_free(struct pm_betti *table);

// One more than the length of a minimal free resolution. 0 for the whole ring and NULL.
PM_API size_t pm_betti_columns(const struct pm_betti *table);

// One more than the regularity of the quotient. 0 for the whole ring and NULL.
PM_API size_t pm_betti_rows(const struct pm_betti *table);

// The number of generators of a degree at a step, which stands in row `degree - step`. 0 for NULL.
PM_API size_t pm_betti_get(const struct pm_betti *table, size_t step, size_t degree);

// The rank of the free module at a step. 0 for NULL.
PM_API size_t pm_betti_total(const struct pm_betti *table, size_t step);

// Prints the table in Macaulay2's layout.
PM_API pm_status pm_betti_print(const struct pm_betti *table, struct pm_string **text);

// The reduced Groebner basis: monic, and by ascending leading monomial. Later calls on it need not
// compute it again. The chance of a wrong result is below 2^-64, here and in every operation.
PM_API
pm_status pm_ideal_groebner_basis(const struct pm_ideal *ideal,
                                  const struct pm_options *options,
                                  struct pm_ideal **result);

// The reduced Groebner basis in another order, which the result then has.
PM_API
pm_status pm_ideal_in_order(const struct pm_ideal *ideal,
                            pm_order order,
                            const struct pm_options *options,
                            struct pm_ideal **result);

// A homogeneous ideal with as few generators as possible, by ascending degree.
PM_API
pm_status pm_ideal_minimal_generators(const struct pm_ideal *ideal,
                                      const struct pm_options *options,
                                      struct pm_ideal **result);

// The list of the remainders of a list of polynomials, which are zero for members of the ideal.
// Here and below, two arguments must agree in prime, order and number of variables.
PM_API
pm_status pm_ideal_normal_forms(const struct pm_ideal *ideal,
                                const struct pm_ideal *polynomials,
                                const struct pm_options *options,
                                struct pm_ideal **result);

// Whether every element of `other` lies in the ideal.
PM_API
pm_status pm_ideal_contains(const struct pm_ideal *ideal,
                            const struct pm_ideal *other,
                            const struct pm_options *options,
                            bool *result);

// The reduced basis of the elements without the first `count` variables, in the other variables.
// Its order is lex if that of the ideal is, and otherwise grevlex.
PM_API
pm_status pm_ideal_eliminate(const struct pm_ideal *ideal,
                             size_t count,
                             const struct pm_options *options,
                             struct pm_ideal **result);

// The reduced basis of the elements of both ideals.
PM_API
pm_status pm_ideal_intersection(const struct pm_ideal *ideal,
                                const struct pm_ideal *other,
                                const struct pm_options *options,
                                struct pm_ideal **result);

// The reduced basis of the polynomials whose product with every element of `other` is in the ideal.
PM_API
pm_status pm_ideal_quotient(const struct pm_ideal *ideal,
                            const struct pm_ideal *other,
                            const struct pm_options *options,
                            struct pm_ideal **result);

// The reduced basis of the polynomials whose product with some power of `other` is in the ideal.
PM_API
pm_status pm_ideal_saturation(const struct pm_ideal *ideal,
                              const struct pm_ideal *other,
                              const struct pm_options *options,
                              struct pm_ideal **result);

// The reduced basis of the radical, for an ideal of finitely many affine or projective points.
PM_API
pm_status pm_ideal_radical(const struct pm_ideal *ideal,
                           const struct pm_options *options,
                           struct pm_ideal **result);

// The reduced grevlex basis of the relations among the list `map` modulo the ideal, in one variable
// x0, x1, ... for each polynomial. It defines the closure of the image of the variety.
PM_API
pm_status pm_ideal_image(const struct pm_ideal *ideal,
                         const struct pm_ideal *map,
                         const struct pm_options *options,
                         struct pm_ideal **result);

// The syzygies of the n generators, as one list in which each takes n places. They are minimal if
// the generators are homogeneous.
PM_API
pm_status pm_ideal_syzygies(const struct pm_ideal *ideal,
                            const struct pm_options *options,
                            struct pm_ideal **result);

// As `pm_curve_reconstruct`, but by the algorithms below from the start. That function turns to
// them only where a field is too small to offer general position.
PM_API
pm_status pm_curve_reconstruct_by_ideals(const struct pm_curve *curve,
                                         const struct pm_options *options,
                                         struct pm_reconstruction **reconstruction);

// The ideal of a plane curve, in x, y, z with the grevlex order.
PM_API pm_status pm_curve_ideal(const struct pm_curve *curve, struct pm_ideal **ideal);

// The adjoint ideal of a plane curve with only nodes and cusps: the radical of its singular locus.
// Here and below, a curve or surface of another kind gives `PM_NO_MAP` with the reason.
PM_API
pm_status pm_ideal_adjoints(const struct pm_ideal *ideal,
                            const struct pm_options *options,
                            struct pm_ideal **result);

// The linear normalization of an irreducible plane curve with only nodes and cusps, by minimal
// generators in x0, x1, ..., of which the first three project it back. Unless NULL, `map` receives
// the list of the forms that map the plane curve onto it.
PM_API
pm_status pm_ideal_linear_normalization(const struct pm_ideal *ideal,
                                        const struct pm_options *options,
                                        struct pm_ideal **map,
                                        struct pm_ideal **result);

// The quadrics of the Veronese surface through the linear normalization of a branching curve:
// for d = 3 those that occur in linear syzygies, and for d >= 4 all.
PM_API
pm_status pm_ideal_veronese_surface(const struct pm_ideal *ideal,
                                    const struct pm_options *options,
                                    struct pm_ideal **result);

// Finds a point over the field on a projective variety, by random slices. `count` is the number of
// variables. If 256 slices have no such point, the status is `PM_UNDECIDED`.
PM_API
pm_status pm_ideal_find_point(const struct pm_ideal *ideal,
                              const struct pm_options *options,
                              uint64_t *point,
                              size_t count);

// A basis of the linear forms that vanish on a Veronese surface to at least an order from 1 to d,
// at a point with `count` coordinates.
PM_API
pm_status pm_ideal_osculating_space(const struct pm_ideal *ideal,
                                    const uint64_t *point,
                                    size_t count,
                                    size_t order,
                                    const struct pm_options *options,
                                    struct pm_ideal **result);

// The list of forms in s, t, u, one for each variable, that parametrize a Veronese surface. It is
// built from two distinct points with `count` coordinates each. If both are NULL, two are found.
PM_API
pm_status pm_ideal_parametrize(const struct pm_ideal *ideal,
                               const uint64_t *first,
                               const uint64_t *second,
                               size_t count,
                               const struct pm_options *options,
                               struct pm_ideal **result);

#if defined(PM_HAS_RATIONAL)
// Reads polynomials with rational coefficients, separated by commas or each on a line of its own.
// `variables`, as in "x,y,z", is required.
PM_API
pm_status pm_rational_ideal_parse(pm_order order,
                                  const char *text,
                                  size_t length,
                                  const char *variables,
                                  const struct pm_options *options,
                                  struct pm_rational_ideal **ideal);
#endif

#if defined(PM_HAS_RATIONAL)
// Reads msolve's format in characteristic 0. A prime gives `PM_INVALID_MODULUS`.
PM_API
pm_status pm_rational_ideal_parse_system(pm_order order,
                                         const char *text,
                                         size_t length,
                                         const struct pm_options *options,
                                         struct pm_rational_ideal **ideal);
#endif

#if defined(PM_HAS_RATIONAL)
// Frees an ideal.
PM_API void pm_rational_ideal_free(struct pm_rational_ideal *ideal);
#endif

#if defined(PM_HAS_RATIONAL)
// The monomial order. `PM_ORDER_GREVLEX` for NULL.
PM_API pm_order pm_rational_ideal_order(const struct pm_rational_ideal *ideal);
#endif

#if defined(PM_HAS_RATIONAL)
// The number of variables. 0 for NULL.
PM_API size_t pm_rational_ideal_variable_count(const struct pm_rational_ideal *ideal);
#endif

#if defined(PM_HAS_RATIONAL)
// The number of generators. 0 for NULL.
PM_API size_t pm_rational_ideal_generator_count(const struct pm_rational_ideal *ideal);
#endif

#if defined(PM_HAS_RATIONAL)
// The number of nonzero terms of a generator. 0 for NULL, or if there is no such generator.
PM_API size_t pm_rational_ideal_term_count(const struct pm_rational_ideal *ideal, size_t index);
#endif

#if defined(PM_HAS_RATIONAL)
// Gives one term of the generator `index`, counted from the largest: its `variable_count`
// exponents, and its coefficient in lowest terms, as in "-3/2".
PM_API
pm_status pm_rational_ideal_term(const struct pm_rational_ideal *ideal,
                                 size_t index,
                                 size_t term,
                                 uint16_t *exponents,
                                 size_t variable_count,
                                 struct pm_string **coefficient);
#endif

#if defined(PM_HAS_RATIONAL)
// Prints the generators, expanded, a line each.
PM_API
pm_status pm_rational_ideal_print(const struct pm_rational_ideal *ideal,
                                  const struct pm_options *options,
                                  struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// The reduced Groebner basis over the rationals: monic, and by ascending leading monomial. Here and
// in every operation, the result is lifted from primes and then verified modulo further random
// primes. The chance of a wrong result is below 2^-65, if the product of all unlucky primes has
// fewer than 2^38 bits.
PM_API
pm_status pm_rational_ideal_groebner_basis(const struct pm_rational_ideal *ideal,
                                           const struct pm_options *options,
                                           struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_in_order`.
PM_API
pm_status pm_rational_ideal_in_order(const struct pm_rational_ideal *ideal,
                                     pm_order order,
                                     const struct pm_options *options,
                                     struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_eliminate`.
PM_API
pm_status pm_rational_ideal_eliminate(const struct pm_rational_ideal *ideal,
                                      size_t count,
                                      const struct pm_options *options,
                                      struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_radical`.
PM_API
pm_status pm_rational_ideal_radical(const struct pm_rational_ideal *ideal,
                                    const struct pm_options *options,
                                    struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_intersection`.
PM_API
pm_status pm_rational_ideal_intersection(const struct pm_rational_ideal *ideal,
                                         const struct pm_rational_ideal *other,
                                         const struct pm_options *options,
                                         struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_quotient`.
PM_API
pm_status pm_rational_ideal_quotient(const struct pm_rational_ideal *ideal,
                                     const struct pm_rational_ideal *other,
                                     const struct pm_options *options,
                                     struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_saturation`.
PM_API
pm_status pm_rational_ideal_saturation(const struct pm_rational_ideal *ideal,
                                       const struct pm_rational_ideal *other,
                                       const struct pm_options *options,
                                       struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_normal_forms`.
PM_API
pm_status pm_rational_ideal_normal_forms(const struct pm_rational_ideal *ideal,
                                         const struct pm_rational_ideal *list,
                                         const struct pm_options *options,
                                         struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_ideal_image`.
PM_API
pm_status pm_rational_ideal_image(const struct pm_rational_ideal *ideal,
                                  const struct pm_rational_ideal *map,
                                  const struct pm_options *options,
                                  struct pm_rational_ideal **result);
#endif

#if defined(PM_HAS_RATIONAL)
// The generators modulo a prime that divides no denominator, or modulo a random prime of 63 bits
// if `prime` is 0. For all but finitely many primes, the Hilbert series and the Betti table of the
// result are those over the rationals.
PM_API
pm_status pm_rational_ideal_modulo(const struct pm_rational_ideal *ideal,
                                   uint64_t prime,
                                   const struct pm_options *options,
                                   struct pm_ideal **result);
#endif

// Makes a map from `3 * pm_monomial_count(degree)` coefficients, form after form, which are
// reduced modulo the prime.
PM_API
pm_status pm_map_new(uint64_t prime,
                     size_t degree,
                     const uint64_t *coefficients,
                     size_t count,
                     struct pm_map **map);

// Reads a map's three forms modulo a prime.
PM_API
pm_status pm_map_parse(uint64_t prime,
                       const char *text,
                       size_t length,
                       const char *variables,
                       struct pm_map **map);

// Makes a map with random coefficients, which is generic unless the field is small.
PM_API pm_status pm_map_random(uint64_t prime, size_t degree, uint64_t seed, struct pm_map **map);

// Frees a map.
PM_API void pm_map_free(struct pm_map *map);

// The prime. 0 for NULL.
PM_API uint64_t pm_map_prime(const struct pm_map *map);

// The degree of the forms. 0 for NULL.
PM_API size_t pm_map_degree(const struct pm_map *map);

// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
PM_API
pm_status pm_map_coefficients(const struct pm_map *map,
                              uint64_t *coefficients,
                              size_t count);

// Prints the three forms, expanded, a line each.
PM_API pm_status pm_map_print(const struct pm_map *map, struct pm_string **text);

// Finds the branching curve, of degree 3d(d - 1). Forms with a common zero are refused.
PM_API
pm_status pm_map_branch(const struct pm_map *map,
                        const struct pm_options *options,
                        struct pm_curve **curve);

// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
// and cusps.
PM_API
pm_status pm_map_is_generic(const struct pm_map *map,
                            const struct pm_options *options,
                            bool *answer);

// Whether the map branches along the curve. False is certain, and true is wrong with a
// probability below 2^-70.
PM_API
pm_status pm_map_verify(const struct pm_map *map,
                        const struct pm_curve *curve,
                        const struct pm_options *options,
                        bool *answer);

// Whether two maps differ only by a linear change of s, t, u over their field, and a factor.
PM_API
pm_status pm_map_is_right_equivalent(const struct pm_map *map,
                                     const struct pm_map *other,
                                     bool *answer);

// As `pm_map_is_right_equivalent`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_map_is_right_equivalent_with_options(const struct pm_map *map,
                                                  const struct pm_map *other,
                                                  const struct pm_options *options,
                                                  bool *answer);

// Sets the defaults: `pm_options_init(&options, sizeof options)`.
PM_API pm_status pm_options_init(struct pm_options *options, size_t size);

#if defined(PM_HAS_RATIONAL)
// Makes a curve from `pm_monomial_count(degree)` integer coefficients.
PM_API
pm_status pm_rational_curve_new(size_t degree,
                                const int64_t *coefficients,
                                size_t count,
                                struct pm_rational_curve **curve);
#endif

#if defined(PM_HAS_RATIONAL)
// Makes a curve from `pm_monomial_count(degree)` coefficients of any size, each a text such as
// "12" or "-3/4" that ends with NUL.
PM_API
pm_status pm_rational_curve_new_decimal(size_t degree,
                                        const char *const *coefficients,
                                        size_t count,
                                        struct pm_rational_curve **curve);
#endif

#if defined(PM_HAS_RATIONAL)
// Reads a curve's equation, whose coefficients may be fractions.
PM_API
pm_status pm_rational_curve_parse(const char *text,
                                  size_t length,
                                  const char *variables,
                                  struct pm_rational_curve **curve);
#endif

#if defined(PM_HAS_RATIONAL)
// Frees a curve.
PM_API void pm_rational_curve_free(struct pm_rational_curve *curve);
#endif

#if defined(PM_HAS_RATIONAL)
// The degree of the equation. 0 for NULL.
PM_API size_t pm_rational_curve_degree(const struct pm_rational_curve *curve);
#endif

#if defined(PM_HAS_RATIONAL)
// Copies the `pm_monomial_count(degree)` coefficients. `PM_LIMIT_EXCEEDED` if one does not fit.
PM_API
pm_status pm_rational_curve_coefficients(const struct pm_rational_curve *curve,
                                         int64_t *coefficients,
                                         size_t count);
#endif

#if defined(PM_HAS_RATIONAL)
// Prints one coefficient, of any size, in decimal digits.
PM_API
pm_status pm_rational_curve_coefficient(const struct pm_rational_curve *curve,
                                        size_t index,
                                        struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// Prints the equation, expanded, on one line.
PM_API
pm_status pm_rational_curve_print(const struct pm_rational_curve *curve,
                                  struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_rational_curve_print`, with a memory limit, progress and cancellation.
PM_API
pm_status pm_rational_curve_print_with_options(const struct pm_rational_curve *curve,
                                               const struct pm_options *options,
                                               struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_curve_reconstruct_general`, for maps without base points. An answer is wrong with a
// probability below 2^-65.
PM_API
pm_status pm_rational_curve_reconstruct_general(const struct pm_rational_curve *curve,
                                                const struct pm_options *options,
                                                struct pm_rational_reconstruction **reconstruction);
#endif

#if defined(PM_HAS_RATIONAL)
// What kind of map was found, and what is proved of it. 0 for NULL.
PM_API
pm_findings pm_rational_reconstruction_findings(const struct pm_rational_reconstruction *reconstruction);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_map_branch_general`, with the limit of `pm_rational_map_branch`.
PM_API
pm_status pm_rational_map_branch_general(const struct pm_rational_map *map,
                                         const struct pm_options *options,
                                         struct pm_rational_curve **curve);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_map_verify_general`, with an error probability below 2^-65.
PM_API
pm_status pm_rational_map_verify_general(const struct pm_rational_map *map,
                                         const struct pm_rational_curve *curve,
                                         const struct pm_options *options,
                                         pm_cover *answer);
#endif

#if defined(PM_HAS_RATIONAL)
// Makes a map from `3 * pm_monomial_count(degree)` integer coefficients, form after form.
PM_API
pm_status pm_rational_map_new(size_t degree,
                              const int64_t *coefficients,
                              size_t count,
                              struct pm_rational_map **map);
#endif

#if defined(PM_HAS_RATIONAL)
// Makes a map from `3 * pm_monomial_count(degree)` coefficients of any size, form after form,
// each a text such as "12" or "-3/4" that ends with NUL.
PM_API
pm_status pm_rational_map_new_decimal(size_t degree,
                                      const char *const *coefficients,
                                      size_t count,
                                      struct pm_rational_map **map);
#endif

#if defined(PM_HAS_RATIONAL)
// Reads a map's three forms, whose coefficients may be fractions.
PM_API
pm_status pm_rational_map_parse(const char *text,
                                size_t length,
                                const char *variables,
                                struct pm_rational_map **map);
#endif

#if defined(PM_HAS_RATIONAL)
// Frees a map.
PM_API void pm_rational_map_free(struct pm_rational_map *map);
#endif

#if defined(PM_HAS_RATIONAL)
// The degree of the forms. 0 for NULL.
PM_API size_t pm_rational_map_degree(const struct pm_rational_map *map);
#endif

#if defined(PM_HAS_RATIONAL)
// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
// `PM_LIMIT_EXCEEDED` if one does not fit.
PM_API
pm_status pm_rational_map_coefficients(const struct pm_rational_map *map,
                                       int64_t *coefficients,
                                       size_t count);
#endif

#if defined(PM_HAS_RATIONAL)
// Prints one coefficient, of any size, in decimal digits.
PM_API
pm_status pm_rational_map_coefficient(const struct pm_rational_map *map,
                                      size_t index,
                                      struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// Prints the three forms, expanded, a line each.
PM_API pm_status pm_rational_map_print(const struct pm_rational_map *map, struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// Finds the branching curve, of degree n = 3d(d - 1). Forms with a common zero are refused, and
// so are coefficients of more than 65536 / n bits.
PM_API
pm_status pm_rational_map_branch(const struct pm_rational_map *map,
                                 const struct pm_options *options,
                                 struct pm_rational_curve **curve);
#endif

#if defined(PM_HAS_RATIONAL)
// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
// and cusps.
PM_API
pm_status pm_rational_map_is_generic(const struct pm_rational_map *map,
                                     const struct pm_options *options,
                                     bool *answer);
#endif

#if defined(PM_HAS_RATIONAL)
// Whether the map branches along the curve. True is wrong with a probability below 2^-65.
PM_API
pm_status pm_rational_map_verify(const struct pm_rational_map *map,
                                 const struct pm_rational_curve *curve,
                                 const struct pm_options *options,
                                 bool *answer);
#endif

#if defined(PM_HAS_RATIONAL)
// Finds the generic maps over the rationals that branch along a curve whose coefficients have
// at most 65536 bits. An answer is wrong with a probability below 2^-65.
//
// `PM_NO_MAP` means that there is none over any field, and `PM_NO_RATIONAL_MAP` that there is
// one over an extension only. For d = 2 the pencil is an answer even without a rational map.
PM_API
pm_status pm_rational_curve_reconstruct(const struct pm_rational_curve *curve,
                                        const struct pm_options *options,
                                        struct pm_rational_reconstruction **reconstruction);
#endif

#if defined(PM_HAS_RATIONAL)
// Finds the primes that prove `PM_NO_RATIONAL_MAP`, in ascending order, and copies the first
// `capacity` of them. `count` is the number of all, and 0 if reconstruction gives an answer.
PM_API
pm_status pm_rational_curve_obstruction(const struct pm_rational_curve *curve,
                                        const struct pm_options *options,
                                        uint64_t *primes,
                                        size_t capacity,
                                        size_t *count);
#endif

#if defined(PM_HAS_RATIONAL)
// Frees a reconstruction.
PM_API void pm_rational_reconstruction_free(struct pm_rational_reconstruction *reconstruction);
#endif

#if defined(PM_HAS_RATIONAL)
// The degree d of the maps. 0 for NULL.
PM_API
size_t pm_rational_reconstruction_degree(const struct pm_rational_reconstruction *reconstruction);
#endif

#if defined(PM_HAS_RATIONAL)
// The number of rational maps: 1, but 0, 1 or 3 for generic maps with d = 2. 0 for NULL.
PM_API
size_t pm_rational_reconstruction_map_count(const struct pm_rational_reconstruction *reconstruction);
#endif

#if defined(PM_HAS_RATIONAL)
// Copies a map, which the caller frees.
PM_API
pm_status pm_rational_reconstruction_map(const struct pm_rational_reconstruction *reconstruction,
                                         size_t index,
                                         struct pm_rational_map **map);
#endif

#if defined(PM_HAS_RATIONAL)
// For d = 2, copies the 24 coefficients of the pencil in the order of `pm_reconstruction_pencil`:
// C, H and the polynomial in mu. `PM_LIMIT_EXCEEDED` if one does not fit.
PM_API
pm_status pm_rational_reconstruction_pencil(const struct pm_rational_reconstruction *reconstruction,
                                            int64_t *coefficients,
                                            size_t count);
#endif

#if defined(PM_HAS_RATIONAL)
// For d = 2, prints one of the 24 coefficients of the pencil in decimal digits.
PM_API
pm_status pm_rational_reconstruction_pencil_coefficient(const struct pm_rational_reconstruction *reconstruction,
                                                        size_t index,
                                                        struct pm_string **text);
#endif

#if defined(PM_HAS_RATIONAL)
// For d = 2, prints the root mu of the map `index`, which is an integer, in decimal digits.
PM_API
pm_status pm_rational_reconstruction_root(const struct pm_rational_reconstruction *reconstruction,
                                          size_t index,
                                          struct pm_string **text);
#endif

// Finds the generic maps that branch along a curve. `PM_NO_MAP` is a proof that there is none,
// and `pm_last_error_reason` says why.
PM_API
pm_status pm_curve_reconstruct(const struct pm_curve *curve,
                               const struct pm_options *options,
                               struct pm_reconstruction **reconstruction);

// As `pm_curve_reconstruct`, but quicker for d >= 4, since it does not count the nodes and cusps.
// The map is verified, but is shown to be generic only if `pm_reconstruction_findings` has
// `PM_FOUND_GENERIC`. Where it finds no map it turns to that function, so `PM_NO_MAP` is a proof.
PM_API
pm_status pm_curve_reconstruct_by_traces(const struct pm_curve *curve,
                                         const struct pm_options *options,
                                         struct pm_reconstruction **reconstruction);

// Gives bytes that suffice, as `memory_limit` or as the freestanding heap, to hold a map of this
// degree d and its curve, and to branch, reconstruct, verify, print and read them. For d >= 3 the
// prime must be above 100 and above 3d(d - 1).
PM_API pm_status pm_heap_estimate(uint64_t prime, size_t degree, size_t *bytes);

// Frees a reconstruction.
PM_API void pm_reconstruction_free(struct pm_reconstruction *reconstruction);

// The degree d of the maps. 0 for NULL.
PM_API size_t pm_reconstruction_degree(const struct pm_reconstruction *reconstruction);

// The number of maps over the field: 1, but 0, 1 or 3 for generic maps with d = 2. 0 for NULL.
PM_API size_t pm_reconstruction_map_count(const struct pm_reconstruction *reconstruction);

// Whether the maps were verified exactly. If not, the probability that one is wrong is below 2^-70.
PM_API bool pm_reconstruction_is_exact(const struct pm_reconstruction *reconstruction);

// Copies a map, which the caller frees.
PM_API
pm_status pm_reconstruction_map(const struct pm_reconstruction *reconstruction,
                                size_t index,
                                struct pm_map **map);

// For d = 2, copies the 10 coefficients of the dual cubic C, the 10 of its Hessian H, and the 4 of
// a polynomial in mu from the constant up. The maps are the gradients of H + mu C at its roots.
PM_API
pm_status pm_reconstruction_pencil(const struct pm_reconstruction *reconstruction,
                                   uint64_t *coefficients,
                                   size_t count);

// A few words for any status, in static storage.
PM_API const char *pm_status_message(pm_status status);

// The cause of this thread's last failure, in UTF-8, or "" before the first. The next failure
// overwrites it. A freestanding build has one such message for all threads.
PM_API const char *pm_last_error_message(void);

// The reason for this thread's last failure, if that was `PM_NO_MAP`. After `PM_FIELD_TOO_SMALL`
// it may be `PM_REASON_NOT_REDUCED`, which rules out a generic map in every field.
PM_API pm_reason pm_last_error_reason(void);

// The text with a NUL at its end, valid until it is freed. "" for NULL.
PM_API const char *pm_string_data(const struct pm_string *string);

// The number of bytes before the NUL. 0 for NULL.
PM_API size_t pm_string_length(const struct pm_string *string);

// Frees a text.
PM_API void pm_string_free(struct pm_string *string);

// Makes a camera from the 12 entries of a 3 x 4 matrix of either sign, row after row.
PM_API pm_status pm_camera_from_matrix(const double *matrix, struct pm_camera **camera);

// Makes a camera as OpenCV describes one: the 9 entries of K, row after row; the distortion
// coefficients, which may be NULL if there are none; R as 9 entries or as the 3 of `rvec`; and
// the 3 of t. The camera has the point x of the world at R x + t.
PM_API
pm_status pm_camera_new(const double *intrinsics,
                        pm_lens lens,
                        const double *distortion,
                        size_t distortion_count,
                        const double *rotation,
                        size_t rotation_count,
                        const double *translation,
                        struct pm_camera **camera);

// Reads a text that holds one camera, in a format of `pm_cameras_parse`. Without a pose there, it
// stands at the origin and looks along z.
PM_API pm_status pm_camera_parse(const char *text, size_t length, struct pm_camera **camera);

// Makes the camera of the same picture, scaled to a new width and height as by `cv::resize`.
PM_API
pm_status pm_camera_resize(const struct pm_camera *camera,
                           uint32_t width,
                           uint32_t height,
                           uint32_t new_width,
                           uint32_t new_height,
                           struct pm_camera **resized);

// Frees a camera.
PM_API void pm_camera_free(struct pm_camera *camera);

// Writes the 12 entries of the 3 x 4 matrix, which gives pixels without distortion.
PM_API pm_status pm_camera_matrix(const struct pm_camera *camera, double *matrix);

// Writes the 2 coordinates of a point's pixel, with the lens's distortion.
PM_API
pm_status pm_camera_project(const struct pm_camera *camera,
                            double x,
                            double y,
                            double z,
                            double *pixel);

// Writes the 2 coordinates of where the lens puts a pixel of the matrix.
PM_API
pm_status pm_camera_distort(const struct pm_camera *camera,
                            double x,
                            double y,
                            double *pixel);

// Writes the 2 coordinates of the pixel of the matrix that the lens puts at (x, y).
PM_API
pm_status pm_camera_undistort(const struct pm_camera *camera,
                              double x,
                              double y,
                              double *pixel);

// Reads all the cameras of a text: matrices, a calibration of OpenCV or ROS, a transforms.json, or
// Middlebury's _par.txt. `width` and `height` are both 0, or the size of the pictures, which only
// a file that gives an angle of view and no size uses. The callback runs once, at the start.
PM_API
pm_status pm_cameras_parse(const char *text,
                           size_t length,
                           uint32_t width,
                           uint32_t height,
                           const struct pm_options *options,
                           struct pm_cameras **cameras);

// Reads a COLMAP model from the contents of cameras.bin and images.bin, or of cameras.txt and
// images.txt. The sizes are in bytes. The callback runs once, at the start.
PM_API
pm_status pm_cameras_parse_colmap(const void *camera_file,
                                  size_t camera_size,
                                  const void *image_file,
                                  size_t image_size,
                                  const struct pm_options *options,
                                  struct pm_cameras **cameras);

// Reads a list of poses, as matrices with R and t or as a TUM trajectory, and gives each the
// `intrinsics`: the text of K, or of a calibration without a pose. The callback runs once, at the
// start.
PM_API
pm_status pm_cameras_parse_poses(const char *poses,
                                 size_t poses_length,
                                 const char *intrinsics,
                                 size_t intrinsics_length,
                                 const struct pm_options *options,
                                 struct pm_cameras **cameras);

// Frees the cameras.
PM_API void pm_cameras_free(struct pm_cameras *cameras);

// The number of cameras. 0 for NULL.
PM_API size_t pm_cameras_count(const struct pm_cameras *cameras);

// Gives a copy of one camera.
PM_API
pm_status pm_cameras_camera(const struct pm_cameras *cameras,
                            size_t index,
                            struct pm_camera **camera);

// The name of a camera's picture, valid until the cameras are freed. Empty if there is none.
PM_API const char *pm_cameras_name(const struct pm_cameras *cameras, size_t index);

// The path of that picture's mask, valid until the cameras are freed. Empty if there is none.
PM_API const char *pm_cameras_mask(const struct pm_cameras *cameras, size_t index);

// The width of a camera's picture, or 0 if it is not known.
PM_API uint32_t pm_cameras_width(const struct pm_cameras *cameras, size_t index);

// The height of a camera's picture, or 0 if it is not known.
PM_API uint32_t pm_cameras_height(const struct pm_cameras *cameras, size_t index);

// Whether the file says where a camera stands. If not, it is at the origin and looks along z.
PM_API bool pm_cameras_has_pose(const struct pm_cameras *cameras, size_t index);

// The number of coefficients of each of X, Y, Z and W. 0 for an unknown domain.
PM_API size_t pm_domain_coefficient_count(pm_domain domain, size_t degree);

// Sets the defaults: `pm_surface_options_init(&surface_options, sizeof surface_options)`.
PM_API pm_status pm_surface_options_init(struct pm_surface_options *surface_options, size_t size);

// Fits a surface to the outlines of two or more views. The status is `PM_NO_FIT` if no surface
// comes near them, and `PM_AMBIGUOUS` if the views cannot determine one. Lesser doubts are the
// summary's warnings.
PM_API
pm_status pm_views_fit(const struct pm_views *views,
                       pm_domain domain,
                       const struct pm_surface_options *surface_options,
                       const struct pm_options *options,
                       struct pm_surface_fit **result);

// Frees a fit.
PM_API void pm_surface_fit_free(struct pm_surface_fit *fit);

// The number of views. 0 for NULL.
PM_API size_t pm_surface_fit_view_count(const struct pm_surface_fit *fit);

// Copies the surface, which the caller frees.
PM_API
pm_status pm_surface_fit_surface(const struct pm_surface_fit *fit,
                                 struct pm_surface **surface);

// Copies the camera of a view, corrected if that was asked for. The caller frees it.
PM_API
pm_status pm_surface_fit_camera(const struct pm_surface_fit *fit,
                                size_t index,
                                struct pm_camera **camera);

// Writes, for each view, the RMS distance of its outline from the surface's contour in pixels.
PM_API
pm_status pm_surface_fit_view_rms(const struct pm_surface_fit *fit,
                                  double *rms,
                                  size_t count);

// Writes the summary: `pm_surface_fit_summarize(fit, &summary, sizeof summary)`.
PM_API
pm_status pm_surface_fit_summarize(const struct pm_surface_fit *fit,
                                   struct pm_surface_summary *summary,
                                   size_t size);

// Makes a mesh of at least this many triangles, or of 20,000 for 0. On the plane and the sphere
// it is closed.
PM_API
pm_status pm_surface_mesh(const struct pm_surface *surface,
                          size_t triangles,
                          const struct pm_options *options,
                          struct pm_mesh **mesh);

// Frees a mesh.
PM_API void pm_mesh_free(struct pm_mesh *mesh);

// The number of vertices. 0 for NULL.
PM_API size_t pm_mesh_vertex_count(const struct pm_mesh *mesh);

// The number of triangles. 0 for NULL.
PM_API size_t pm_mesh_triangle_count(const struct pm_mesh *mesh);

// The x, y and z of each vertex, valid until the mesh is freed. NULL for NULL.
PM_API const double *pm_mesh_vertices(const struct pm_mesh *mesh);

// The unit normal at each vertex, likewise. NULL on the plane, whose surfaces have one side.
PM_API const double *pm_mesh_normals(const struct pm_mesh *mesh);

// The 3 vertices of each triangle, counterclockwise about the normals, likewise.
PM_API const uint32_t *pm_mesh_triangles(const struct pm_mesh *mesh);

// Prints the mesh as a whole file.
PM_API
pm_status pm_mesh_print(const struct pm_mesh *mesh,
                        pm_mesh_format format,
                        const struct pm_options *options,
                        struct pm_string **string);

// Sets the defaults: `pm_mesh_options_init(&mesh_options, sizeof mesh_options)`.
PM_API pm_status pm_mesh_options_init(struct pm_mesh_options *mesh_options, size_t size);

// Fits a closed mesh of any shape to the outlines or masks of two or more views. The status is
// `PM_NO_FIT` if the views show no common object, and `PM_AMBIGUOUS` if they cannot determine one.
// Lesser doubts are the summary's warnings.
PM_API
pm_status pm_views_fit_mesh(const struct pm_views *views,
                            const struct pm_mesh_options *mesh_options,
                            const struct pm_options *options,
                            struct pm_mesh_fit **result);

// Frees a fit.
PM_API void pm_mesh_fit_free(struct pm_mesh_fit *fit);

// The number of views. 0 for NULL.
PM_API size_t pm_mesh_fit_view_count(const struct pm_mesh_fit *fit);

// Copies the mesh, which the caller frees.
PM_API pm_status pm_mesh_fit_mesh(const struct pm_mesh_fit *fit, struct pm_mesh **mesh);

// Copies the camera of a view, corrected if that was asked for. The caller frees it.
PM_API
pm_status pm_mesh_fit_camera(const struct pm_mesh_fit *fit,
                             size_t index,
                             struct pm_camera **camera);

// Writes, for each view, the RMS distance of its outline from the surface's in pixels.
PM_API pm_status pm_mesh_fit_view_rms(const struct pm_mesh_fit *fit, double *rms, size_t count);

// Writes the summary: `pm_mesh_fit_summarize(fit, &summary, sizeof summary)`.
PM_API
pm_status pm_mesh_fit_summarize(const struct pm_mesh_fit *fit,
                                struct pm_mesh_summary *summary,
                                size_t size);

// Makes a surface from `4 * pm_domain_coefficient_count(domain, degree)` coefficients: those of
// X, then Y, Z and W. Their monomials are in descending lexicographic order. On the square these
// are s^i t^j with i, j <= degree, and on the sphere s^i t^j u^k with k <= 1 and i + j + k <= degree.
PM_API
pm_status pm_surface_new(pm_domain domain,
                         size_t degree,
                         const double *coefficients,
                         size_t count,
                         struct pm_surface **surface);

// Makes a Bezier patch from `count` numbers, as `pm_surface_control_net` gives them.
PM_API
pm_status pm_surface_from_control_net(pm_domain domain,
                                      size_t degree,
                                      const double *net,
                                      size_t count,
                                      struct pm_surface **surface);

// Reads a surface: a line such as "# domain: triangle", then X, Y, Z and W on a line each.
PM_API
pm_status pm_surface_parse(const char *text,
                           size_t length,
                           const struct pm_options *options,
                           struct pm_surface **surface);

// Frees a surface.
PM_API void pm_surface_free(struct pm_surface *surface);

// The domain. 0 for NULL.
PM_API pm_domain pm_surface_domain(const struct pm_surface *surface);

// The degree; on the square, that in each variable. 0 for NULL.
PM_API size_t pm_surface_degree(const struct pm_surface *surface);

// Prints the surface as `pm_surface_parse` reads it, with all its digits.
PM_API pm_status pm_surface_print(const struct pm_surface *surface, struct pm_string **string);

// Copies the coefficients, as `pm_surface_new` takes them.
PM_API
pm_status pm_surface_coefficients(const struct pm_surface *surface,
                                  double *coefficients,
                                  size_t count);

// Copies a patch's `pm_domain_coefficient_count(domain, degree)` control points, each as x, y, z
// and a weight. On the triangle they are in the order of the monomials; on the square they run
// row by row, with t fastest.
PM_API
pm_status pm_surface_control_net(const struct pm_surface *surface,
                                 double *net,
                                 size_t count);

// Writes the 3 coordinates of the point at (s, t, u). On the square, u is not read.
PM_API
pm_status pm_surface_evaluate(const struct pm_surface *surface,
                              double s,
                              double t,
                              double u,
                              double *point);

// Writes the 3 coordinates of the unit normal at (s, t, u), or zeros where there is none.
PM_API
pm_status pm_surface_normal(const struct pm_surface *surface,
                            double s,
                            double t,
                            double u,
                            double *normal);

// Makes the planar map that a camera has of a surface on the plane or the triangle. It gives the
// pixels of the camera's matrix, without the lens's distortion.
PM_API
pm_status pm_surface_real_map(const struct pm_surface *surface,
                              const struct pm_camera *camera,
                              struct pm_real_map **map);

// Traces the folds and borders that a camera has of a surface, were it opaque. The pixels have the
// lens's distortion.
PM_API
pm_status pm_surface_contour(const struct pm_surface *surface,
                             const struct pm_camera *camera,
                             const struct pm_options *options,
                             struct pm_strokes **strokes);

// Frees a contour.
PM_API void pm_strokes_free(struct pm_strokes *strokes);

// The number of strokes. 0 for NULL.
PM_API size_t pm_strokes_count(const struct pm_strokes *strokes);

// The number of a stroke's points. A closed one repeats its first. 0 if there is no such stroke.
PM_API size_t pm_strokes_point_count(const struct pm_strokes *strokes, size_t index);

// The x and y of each of a stroke's points, valid until the contour is freed; or NULL.
PM_API const double *pm_strokes_points(const struct pm_strokes *strokes, size_t index);

// Whether another part of the surface lies before a stroke.
PM_API bool pm_strokes_is_hidden(const struct pm_strokes *strokes, size_t index);

// Whether a stroke is a patch's border. Otherwise it is a fold.
PM_API bool pm_strokes_is_border(const struct pm_strokes *strokes, size_t index);

// Makes an empty list of views.
PM_API pm_status pm_views_new(struct pm_views **views);

// Frees a list of views.
PM_API void pm_views_free(struct pm_views *views);

// The number of views. 0 for NULL.
PM_API size_t pm_views_count(const struct pm_views *views);

// Adds a view with a copy of the camera, and no outline yet. With the picture's width and height,
// stretches along its frame are no outline; both are 0 if they are not known.
PM_API
pm_status pm_views_add(struct pm_views *views,
                       const struct pm_camera *camera,
                       uint32_t width,
                       uint32_t height);

// Copies a closed outline into the view that was added last, as `cv::findContours` gives one. The
// points are laid out as for `pm_samples_add`. `hidden` is NULL, or has a byte for each point that
// is not 0 where something else hides the object. For a mesh all outlines count, and one inside
// another is a hole. For a surface the outline of the greatest area is the object's; another counts
// only if it lies apart and is cut off by the frame or an occluder.
PM_API
pm_status pm_views_add_outline(struct pm_views *views,
                               const void *points,
                               pm_coordinate_type point_type,
                               size_t count,
                               size_t stride,
                               const uint8_t *hidden);

// Adds a view with a copy of the camera, and the outlines, holes and occluders of a mask. The mask
// has a byte for each pixel, its rows begin `stride` bytes apart (or `width`, for 0), and it is not
// kept. From 128 on a pixel belongs to the object, and patches of middle grey (90 to 165) mark what
// hides it. If no pixel is brighter than that grey, as in a mask of 0 and 1, all but 0 are the object.
PM_API
pm_status pm_views_add_mask(struct pm_views *views,
                            const struct pm_camera *camera,
                            const uint8_t *pixels,
                            uint32_t width,
                            uint32_t height,
                            size_t stride,
                            const struct pm_options *options);

// Removes a view. Those after it move up.
PM_API pm_status pm_views_remove(struct pm_views *views, size_t index);

// Replaces a view by the one that was added last, which leaves the end of the list. All others keep
// their numbers.
PM_API pm_status pm_views_replace(struct pm_views *views, size_t index);

// Tells which variable of a curve's text is which coordinate, as in "(x : y : z) = (a : b : 1)".
// The text is read modulo `prime`, or in characteristic zero if that is 0.
PM_API
pm_status pm_text_curve_variables(uint64_t prime,
                                  const char *text,
                                  size_t length,
                                  const char *variables,
                                  struct pm_string **description);

// As `pm_text_curve_variables`, with a memory limit and chances to cancel.
PM_API
pm_status pm_text_curve_variables_with_options(uint64_t prime,
                                               const char *text,
                                               size_t length,
                                               const char *variables,
                                               const struct pm_options *options,
                                               struct pm_string **description);

// As `pm_text_curve_variables`, for a map: "(s : t : u) = (a : b : c)".
PM_API
pm_status pm_text_map_variables(uint64_t prime,
                                const char *text,
                                size_t length,
                                const char *variables,
                                struct pm_string **description);

// As `pm_text_map_variables`, with a memory limit and chances to cancel.
PM_API
pm_status pm_text_map_variables_with_options(uint64_t prime,
                                             const char *text,
                                             size_t length,
                                             const char *variables,
                                             const struct pm_options *options,
                                             struct pm_string **description);

// Tells what reading a curve's text leaves out or assumes, in a line for each kind. The text is
// read modulo `prime`, or in characteristic zero if that is 0.
PM_API
pm_status pm_text_curve_notes(uint64_t prime,
                              const char *text,
                              size_t length,
                              const char *variables,
                              const struct pm_options *options,
                              struct pm_string **notes);

// As `pm_text_curve_notes`, for a map.
PM_API
pm_status pm_text_map_notes(uint64_t prime,
                            const char *text,
                            size_t length,
                            const char *variables,
                            const struct pm_options *options,
                            struct pm_string **notes);

// As `pm_text_curve_notes`, for a system in msolve's format.
PM_API
pm_status pm_text_system_notes(const char *text,
                               size_t length,
                               const struct pm_options *options,
                               struct pm_string **notes);

// As `pm_curve_parse`, with a memory limit and chances to cancel.
PM_API
pm_status pm_curve_parse_with_options(uint64_t prime,
                                      const char *text,
                                      size_t length,
                                      const char *variables,
                                      const struct pm_options *options,
                                      struct pm_curve **curve);

// As `pm_map_parse`, with a memory limit and chances to cancel.
PM_API
pm_status pm_map_parse_with_options(uint64_t prime,
                                    const char *text,
                                    size_t length,
                                    const char *variables,
                                    const struct pm_options *options,
                                    struct pm_map **map);

#if defined(PM_HAS_RATIONAL)
// As `pm_rational_curve_parse`, with a memory limit and chances to cancel.
PM_API
pm_status pm_rational_curve_parse_with_options(const char *text,
                                               size_t length,
                                               const char *variables,
                                               const struct pm_options *options,
                                               struct pm_rational_curve **curve);
#endif

#if defined(PM_HAS_RATIONAL)
// As `pm_rational_map_parse`, with a memory limit and chances to cancel.
PM_API
pm_status pm_rational_map_parse_with_options(const char *text,
                                             size_t length,
                                             const char *variables,
                                             const struct pm_options *options,
                                             struct pm_rational_map **map);
#endif

// As `pm_real_map_parse`, with a memory limit and chances to cancel.
PM_API
pm_status pm_real_map_parse_with_options(const char *text,
                                         size_t length,
                                         const char *variables,
                                         const struct pm_options *options,
                                         struct pm_real_map **map);

// Reads a table with the columns x and y, and optionally piece, nx, ny and hidden; or a printed
// array; or the polygons of LabelMe or COCO.
PM_API
pm_status pm_point_table_parse(const char *text,
                               size_t length,
                               struct pm_point_table **table);

// As `pm_point_table_parse`, with a memory limit and chances to cancel. Unless NULL, `columns`
// overrules the header: it says what each column is, as in "_,y,x", or where each stands, by name
// or by number from 1, as in "x=East,y=3".
PM_API
pm_status pm_point_table_parse_with_options(const char *text,
                                            size_t length,
                                            const char *columns,
                                            const struct pm_options *options,
                                            struct pm_point_table **table);

// Frees a table.
PM_API void pm_point_table_free(struct pm_point_table *table);

// The number of points. 0 for NULL.
PM_API size_t pm_point_table_count(const struct pm_point_table *table);

// x and y of each point in turn. NULL for NULL.
PM_API const double *pm_point_table_positions(const struct pm_point_table *table);

// nx and ny of each point in turn. NULL if the table has none.
PM_API const double *pm_point_table_normals(const struct pm_point_table *table);

// The piece of each point, numbered from 0 as the pieces first appear. NULL if the table has none.
PM_API const uint32_t *pm_point_table_pieces(const struct pm_point_table *table);

// For each point 1 if it lies on a stretch that is no outline, and else 0. NULL if the table has no
// such column.
PM_API const uint8_t *pm_point_table_hidden(const struct pm_point_table *table);

// Tells what reading left out or assumed, in a line for each kind.
PM_API pm_status pm_point_table_notes(const struct pm_point_table *table, struct pm_string **notes);

// The library's version, as in "1.2.3", in static storage.
PM_API const char *pm_version_string(void);

// The library's version as 1000000 major + 1000 minor + patch. It has all that this header
// declares if that is at least `PM_VERSION_NUMBER`.
PM_API uint32_t pm_version_number(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PLANARMAP_H */
