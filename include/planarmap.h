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

// As the length of a text: it ends with NUL.
#define PM_NUL_TERMINATED SIZE_MAX

// A plane curve over a prime field: a nonzero form in x, y, z.
typedef struct pm_curve pm_curve;

// A planar map over a prime field: three forms in s, t, u of one degree from 2 to 16.
typedef struct pm_map pm_map;

// The points of a CSV text. The arrays that it gives are valid until it is freed.
typedef struct pm_point_table pm_point_table;

// A plane curve over the rationals. Its equation is kept as the multiple whose coefficients are
// coprime integers, the first of them positive.
typedef struct pm_rational_curve pm_rational_curve;

// A planar map over the rationals: three forms in s, t, u of one degree from 2 to 16. It is kept
// as the multiple whose coefficients are coprime integers, the first of them positive.
typedef struct pm_rational_map pm_rational_map;

// The verified rational maps that branch along a curve, and for d = 2 their pencil.
typedef struct pm_rational_reconstruction pm_rational_reconstruction;

// The verified maps that branch along a curve, and for d = 2 their pencil.
typedef struct pm_reconstruction pm_reconstruction;

// A UTF-8 text that the library made.
typedef struct pm_string pm_string;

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
    // The most bytes that the call may hold at once, big integers aside, or 0 for no limit.
    // In a freestanding build the heap is the limit, and this must be 0.
    size_t memory_limit;
    // The seed of all random choices. The same input and seed give the same output.
    uint64_t seed;
    // The progress callback, or NULL.
    pm_progress_callback progress;
    // Passed to the callback.
    void *user_data;
} pm_options;

// Why a call ended with `PM_NO_MAP`.
typedef int32_t pm_reason;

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

// Searching for a map that fits samples.
#define PM_STAGE_SEARCH 13

// Refining a map against samples.
#define PM_STAGE_REFINEMENT 14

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

// The last failure was not `PM_NO_MAP`.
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

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The number of coefficients of a form: (degree + 1)(degree + 2) / 2.
size_t pm_monomial_count(size_t degree);

// Makes a curve from `pm_monomial_count(degree)` coefficients, which are reduced modulo a prime
// from 5 to below 2^63.
pm_status pm_curve_new(uint64_t prime,
                       size_t degree,
                       const uint64_t *coefficients,
                       size_t count,
                       struct pm_curve **curve);

// Reads a curve's equation modulo a prime.
pm_status pm_curve_parse(uint64_t prime,
                         const char *text,
                         size_t length,
                         const char *variables,
                         struct pm_curve **curve);

// Frees a curve.
void pm_curve_free(struct pm_curve *curve);

// The prime. 0 for NULL.
uint64_t pm_curve_prime(const struct pm_curve *curve);

// The degree of the equation. 0 for NULL.
size_t pm_curve_degree(const struct pm_curve *curve);

// Copies the `pm_monomial_count(degree)` coefficients.
pm_status pm_curve_coefficients(const struct pm_curve *curve, uint64_t *coefficients, size_t count);

// Prints the equation, expanded, on one line.
pm_status pm_curve_print(const struct pm_curve *curve, struct pm_string **text);

// Counts the nodes and cusps of a curve of degree 3d(d - 1) over the algebraic closure. Another
// degree, a repeated factor or a worse singularity gives `PM_NO_MAP`.
pm_status pm_curve_count_singularities(const struct pm_curve *curve,
                                       const struct pm_options *options,
                                       size_t *nodes,
                                       size_t *cusps);

// Makes a map from `3 * pm_monomial_count(degree)` coefficients, form after form, which are
// reduced modulo the prime.
pm_status pm_map_new(uint64_t prime,
                     size_t degree,
                     const uint64_t *coefficients,
                     size_t count,
                     struct pm_map **map);

// Reads a map's three forms modulo a prime.
pm_status pm_map_parse(uint64_t prime,
                       const char *text,
                       size_t length,
                       const char *variables,
                       struct pm_map **map);

// Makes a map with random coefficients, which is generic unless the field is small.
pm_status pm_map_random(uint64_t prime, size_t degree, uint64_t seed, struct pm_map **map);

// Frees a map.
void pm_map_free(struct pm_map *map);

// The prime. 0 for NULL.
uint64_t pm_map_prime(const struct pm_map *map);

// The degree of the forms. 0 for NULL.
size_t pm_map_degree(const struct pm_map *map);

// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
pm_status pm_map_coefficients(const struct pm_map *map, uint64_t *coefficients, size_t count);

// Prints the three forms, expanded, a line each.
pm_status pm_map_print(const struct pm_map *map, struct pm_string **text);

// Finds the branching curve, of degree 3d(d - 1). Forms with a common zero are refused.
pm_status pm_map_branch(const struct pm_map *map,
                        const struct pm_options *options,
                        struct pm_curve **curve);

// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
// and cusps.
pm_status pm_map_is_generic(const struct pm_map *map,
                            const struct pm_options *options,
                            bool *answer);

// Whether the map branches along the curve. False is certain, and true is wrong with a
// probability below 2^-70.
pm_status pm_map_verify(const struct pm_map *map,
                        const struct pm_curve *curve,
                        const struct pm_options *options,
                        bool *answer);

// Whether two maps differ only by a linear change of s, t, u over their field, and a factor.
pm_status pm_map_is_right_equivalent(const struct pm_map *map,
                                     const struct pm_map *other,
                                     bool *answer);

// Sets the defaults: `pm_options_init(&options, sizeof options)`.
pm_status pm_options_init(struct pm_options *options, size_t size);

// Makes a curve from `pm_monomial_count(degree)` integer coefficients.
pm_status pm_rational_curve_new(size_t degree,
                                const int64_t *coefficients,
                                size_t count,
                                struct pm_rational_curve **curve);

// Makes a curve from `pm_monomial_count(degree)` coefficients of any size, each a text such as
// "12" or "-3/4" that ends with NUL.
pm_status pm_rational_curve_new_decimal(size_t degree,
                                        const char *const *coefficients,
                                        size_t count,
                                        struct pm_rational_curve **curve);

// Reads a curve's equation, whose coefficients may be fractions.
pm_status pm_rational_curve_parse(const char *text,
                                  size_t length,
                                  const char *variables,
                                  struct pm_rational_curve **curve);

// Frees a curve.
void pm_rational_curve_free(struct pm_rational_curve *curve);

// The degree of the equation. 0 for NULL.
size_t pm_rational_curve_degree(const struct pm_rational_curve *curve);

// Copies the `pm_monomial_count(degree)` coefficients. `PM_LIMIT_EXCEEDED` if one does not fit.
pm_status pm_rational_curve_coefficients(const struct pm_rational_curve *curve,
                                         int64_t *coefficients,
                                         size_t count);

// Prints one coefficient, of any size, in decimal digits.
pm_status pm_rational_curve_coefficient(const struct pm_rational_curve *curve,
                                        size_t index,
                                        struct pm_string **text);

// Prints the equation, expanded, on one line.
pm_status pm_rational_curve_print(const struct pm_rational_curve *curve, struct pm_string **text);

// Makes a map from `3 * pm_monomial_count(degree)` integer coefficients, form after form.
pm_status pm_rational_map_new(size_t degree,
                              const int64_t *coefficients,
                              size_t count,
                              struct pm_rational_map **map);

// Makes a map from `3 * pm_monomial_count(degree)` coefficients of any size, form after form,
// each a text such as "12" or "-3/4" that ends with NUL.
pm_status pm_rational_map_new_decimal(size_t degree,
                                      const char *const *coefficients,
                                      size_t count,
                                      struct pm_rational_map **map);

// Reads a map's three forms, whose coefficients may be fractions.
pm_status pm_rational_map_parse(const char *text,
                                size_t length,
                                const char *variables,
                                struct pm_rational_map **map);

// Frees a map.
void pm_rational_map_free(struct pm_rational_map *map);

// The degree of the forms. 0 for NULL.
size_t pm_rational_map_degree(const struct pm_rational_map *map);

// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
// `PM_LIMIT_EXCEEDED` if one does not fit.
pm_status pm_rational_map_coefficients(const struct pm_rational_map *map,
                                       int64_t *coefficients,
                                       size_t count);

// Prints one coefficient, of any size, in decimal digits.
pm_status pm_rational_map_coefficient(const struct pm_rational_map *map,
                                      size_t index,
                                      struct pm_string **text);

// Prints the three forms, expanded, a line each.
pm_status pm_rational_map_print(const struct pm_rational_map *map, struct pm_string **text);

// Finds the branching curve, of degree n = 3d(d - 1). Forms with a common zero are refused, and
// so are coefficients of more than 65536 / n bits.
pm_status pm_rational_map_branch(const struct pm_rational_map *map,
                                 const struct pm_options *options,
                                 struct pm_rational_curve **curve);

// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
// and cusps.
pm_status pm_rational_map_is_generic(const struct pm_rational_map *map,
                                     const struct pm_options *options,
                                     bool *answer);

// Whether the map branches along the curve. True is wrong with a probability below 2^-65.
pm_status pm_rational_map_verify(const struct pm_rational_map *map,
                                 const struct pm_rational_curve *curve,
                                 const struct pm_options *options,
                                 bool *answer);

// Finds the generic maps over the rationals that branch along a curve whose coefficients have
// at most 65536 bits. An answer is wrong with a probability below 2^-65.
//
// `PM_NO_MAP` means that there is none over any field, and `PM_NO_RATIONAL_MAP` that there is
// one over an extension only. For d = 2 the pencil is an answer even without a rational map.
//
// Big integers do not count towards the memory limit, and abort if the system refuses them.
pm_status pm_rational_curve_reconstruct(const struct pm_rational_curve *curve,
                                        const struct pm_options *options,
                                        struct pm_rational_reconstruction **reconstruction);

// Finds the primes that prove `PM_NO_RATIONAL_MAP`, in ascending order, and copies the first
// `capacity` of them. `count` is the number of all, and 0 if reconstruction gives an answer.
pm_status pm_rational_curve_obstruction(const struct pm_rational_curve *curve,
                                        const struct pm_options *options,
                                        uint64_t *primes,
                                        size_t capacity,
                                        size_t *count);

// Frees a reconstruction.
void pm_rational_reconstruction_free(struct pm_rational_reconstruction *reconstruction);

// The degree d of the maps. 0 for NULL.
size_t pm_rational_reconstruction_degree(const struct pm_rational_reconstruction *reconstruction);

// The number of rational maps: 1 for d >= 3, and 0, 1 or 3 for d = 2. 0 for NULL.
size_t pm_rational_reconstruction_map_count(const struct pm_rational_reconstruction *reconstruction);

// Copies a map, which the caller frees.
pm_status pm_rational_reconstruction_map(const struct pm_rational_reconstruction *reconstruction,
                                         size_t index,
                                         struct pm_rational_map **map);

// For d = 2, copies the 24 coefficients of the pencil in the order of `pm_reconstruction_pencil`:
// C, H and the polynomial in mu. `PM_LIMIT_EXCEEDED` if one does not fit.
pm_status pm_rational_reconstruction_pencil(const struct pm_rational_reconstruction *reconstruction,
                                            int64_t *coefficients,
                                            size_t count);

// For d = 2, prints one of the 24 coefficients of the pencil in decimal digits.
pm_status pm_rational_reconstruction_pencil_coefficient(const struct pm_rational_reconstruction *reconstruction,
                                                        size_t index,
                                                        struct pm_string **text);

// For d = 2, prints the root mu of the map `index`, which is an integer, in decimal digits.
pm_status pm_rational_reconstruction_root(const struct pm_rational_reconstruction *reconstruction,
                                          size_t index,
                                          struct pm_string **text);

// Finds the generic maps that branch along a curve. `PM_NO_MAP` is a proof that there is none,
// and `pm_last_error_reason` says why.
pm_status pm_curve_reconstruct(const struct pm_curve *curve,
                               const struct pm_options *options,
                               struct pm_reconstruction **reconstruction);

// Frees a reconstruction.
void pm_reconstruction_free(struct pm_reconstruction *reconstruction);

// The degree d of the maps. 0 for NULL.
size_t pm_reconstruction_degree(const struct pm_reconstruction *reconstruction);

// The number of maps over the field: 1 for d >= 3, and 0, 1 or 3 for d = 2. 0 for NULL.
size_t pm_reconstruction_map_count(const struct pm_reconstruction *reconstruction);

// Whether the maps were verified exactly. If not, the probability that one is wrong is below 2^-70.
bool pm_reconstruction_is_exact(const struct pm_reconstruction *reconstruction);

// Copies a map, which the caller frees.
pm_status pm_reconstruction_map(const struct pm_reconstruction *reconstruction,
                                size_t index,
                                struct pm_map **map);

// For d = 2, copies the 10 coefficients of the dual cubic C, the 10 of its Hessian H, and the 4 of
// a polynomial in mu from the constant up. The maps are the gradients of H + mu C at its roots.
pm_status pm_reconstruction_pencil(const struct pm_reconstruction *reconstruction,
                                   uint64_t *coefficients,
                                   size_t count);

// A few words for any status, in static storage.
const char *pm_status_message(pm_status status);

// The cause of this thread's last failure, in UTF-8, or "" before the first. The next failure
// overwrites it. A freestanding build has one such message for all threads.
const char *pm_last_error_message(void);

// The reason for this thread's last failure, if that was `PM_NO_MAP`.
pm_reason pm_last_error_reason(void);

// The text with a NUL at its end, valid until it is freed. "" for NULL.
const char *pm_string_data(const struct pm_string *string);

// The number of bytes before the NUL. 0 for NULL.
size_t pm_string_length(const struct pm_string *string);

// Frees a text.
void pm_string_free(struct pm_string *string);

// Tells which variable of a curve's text is which coordinate, as in "(x : y : z) = (a : b : 1)".
// The text is read modulo `prime`, or in characteristic zero if that is 0.
pm_status pm_text_curve_variables(uint64_t prime,
                                  const char *text,
                                  size_t length,
                                  const char *variables,
                                  struct pm_string **description);

// As `pm_text_curve_variables`, for a map: "(s : t : u) = (a : b : c)".
pm_status pm_text_map_variables(uint64_t prime,
                                const char *text,
                                size_t length,
                                const char *variables,
                                struct pm_string **description);

// Reads CSV with the columns x and y, and optionally piece, nx and ny.
pm_status pm_point_table_parse(const char *text, size_t length, struct pm_point_table **table);

// Frees a table.
void pm_point_table_free(struct pm_point_table *table);

// The number of points. 0 for NULL.
size_t pm_point_table_count(const struct pm_point_table *table);

// x and y of each point in turn. NULL for NULL.
const double *pm_point_table_positions(const struct pm_point_table *table);

// nx and ny of each point in turn. NULL if the table has none.
const double *pm_point_table_normals(const struct pm_point_table *table);

// The piece of each point, numbered from 0 as the pieces first appear. NULL if the table has none.
const uint32_t *pm_point_table_pieces(const struct pm_point_table *table);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PLANARMAP_H */
