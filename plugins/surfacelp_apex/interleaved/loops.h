/* The two halves of a sweep. Each fuses a product with the step that uses it, so a vector is read once.
 *
 * The matrix lies in slices of LANES lines of about one length, entry by entry across the lines. So the inner
 * loop has no branch that depends on a line, and its sums do not wait for each other. A long line takes all the
 * lanes for itself. Either way the order of a line's sum does not depend on how the lines are shared out. */

#include <stddef.h>
#include <stdlib.h>

#define LANES 8

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif
#ifdef __GNUC__
#define INLINED static inline __attribute__((always_inline))
#else
#define INLINED static __forceinline
#endif

typedef struct {
    const ptrdiff_t *start; /* one for each line of the long slices, then one for each other slice */
    const int *index;
    const double *value;
    ptrdiff_t long_slices;
} Slices;

INLINED void sum_lanes(const Slices *a, ptrdiff_t at, const double *v, double *sum) {
    for (int lane = 0; lane < LANES; lane++) sum[lane] = 0;
    for (ptrdiff_t k = a->start[at]; k < a->start[at + 1]; k += LANES)
        for (int lane = 0; lane < LANES; lane++) sum[lane] += a->value[k + lane] * v[a->index[k + lane]];
}

INLINED void sum_slice(const Slices *a, ptrdiff_t slice, const double *v, double *sum) {
    double s[LANES];
    if (slice >= a->long_slices) {
        sum_lanes(a, slice + (LANES - 1) * a->long_slices, v, s);
        for (int lane = 0; lane < LANES; lane++) sum[lane] = s[lane];
        return;
    }
    for (int line = 0; line < LANES; line++) {
        sum_lanes(a, LANES * slice + line, v, s);
        sum[line] = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    }
}

INLINED double clip(double value, double lower, double upper) {
    value = value > lower ? value : lower;
    return value < upper ? value : upper;
}

FOR_EACH_PROCESSOR static void multiply(const Slices *a, ptrdiff_t slices, const double *v, double *product) {
    for (ptrdiff_t slice = 0; slice < slices; slice++) sum_slice(a, slice, v, product + LANES * slice);
}

/* Products are taken this many slices ahead of the step, which is then one plain loop for the vectoriser. */
#define BATCH 32

FOR_EACH_PROCESSOR static void sweep_columns(
    const Slices *a, ptrdiff_t first, ptrdiff_t last, const double *y, double tau, double keep,
    const double *__restrict cost, const double *__restrict lower, const double *__restrict upper,
    const double *__restrict anchor, double *__restrict x, double *__restrict reflected) {
    double sum[BATCH * LANES];
    for (; first < last; first += BATCH) {
        ptrdiff_t count = last - first < BATCH ? last - first : BATCH;
        for (ptrdiff_t s = 0; s < count; s++) sum_slice(a, first + s, y, sum + LANES * s);
        for (ptrdiff_t k = 0, j = LANES * first; k < LANES * count; k++, j++) {
            reflected[j] = 2 * clip(x[j] - tau * (cost[j] - sum[k]), lower[j], upper[j]) - x[j];
            x[j] = anchor[j] + keep * (reflected[j] - anchor[j]);
        }
    }
}

FOR_EACH_PROCESSOR static void sweep_rows(
    const Slices *a, ptrdiff_t first, ptrdiff_t last, const double *reflected, double sigma, double keep,
    const double *__restrict lower, const double *__restrict upper, const double *__restrict anchor,
    double *__restrict y) {
    double sum[BATCH * LANES], inverse = 1 / sigma;
    for (; first < last; first += BATCH) {
        ptrdiff_t count = last - first < BATCH ? last - first : BATCH;
        for (ptrdiff_t s = 0; s < count; s++) sum_slice(a, first + s, reflected, sum + LANES * s);
        for (ptrdiff_t k = 0, i = LANES * first; k < LANES * count; k++, i++) {
            double q = sum[k] - inverse * y[i];
            y[i] = anchor[i] + keep * (2 * sigma * (clip(q, lower[i], upper[i]) - q) - y[i] - anchor[i]);
        }
    }
}
