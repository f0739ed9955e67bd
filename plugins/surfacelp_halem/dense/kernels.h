/* The tableau's vector loops, compiled once for each instruction set and chosen when the module loads.
 *
 * The tableau is stored in panels of TILE columns, row after row. Exchange k leaves a column U[:, k] and a row
 * V[k, :] pending, and the true entry is the stored one less U[i, k] * V[k, j] for each k in turn. Every loop
 * here subtracts in that order with the same instruction, so an entry has the same bits whether it is read in
 * a row or a column, before or after a flush, and however the columns are split. */

#include <stddef.h>

#define TILE 8
#define BATCH 4

typedef struct {
    double *stored;   /* [panel][row][TILE] */
    double *columns;  /* U, as [row / TILE][k][TILE] */
    double *rows;     /* V, as [panel][k][TILE] */
    ptrdiff_t height; /* rows, padded to whole tiles */
    ptrdiff_t panels; /* an even number */
    ptrdiff_t depth;  /* room for pending exchanges */
    ptrdiff_t pending;
} Panels;

/* A few rows, ready to bound the edges of any panel. */
typedef struct {
    int position[BATCH];
    double down[BATCH], up[BATCH]; /* 1 / the room to each bound */
    double *pending;             /* their part of U, as [k][TILE] */
} Batch;

typedef struct {
    void (*flush)(const Panels *);
    void (*read_row)(const Panels *, ptrdiff_t position, double *row);
    void (*read_column)(const Panels *, ptrdiff_t slot, double *column);
    void (*slopes)(const double *d, const double *sign, ptrdiff_t size, double least, double *slope);
    void (*bound_rates)(const Panels *, ptrdiff_t panel, const Batch *, const double *sign, double least,
                        double *rate);
    double (*most_gain)(const double *slope, const double *rate);
    double (*exact_rate)(const double *column, ptrdiff_t height, double sign, const double *down,
                         const double *up, double least);
} Kernels;

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

#define NAME(name) name##_avx512
#define TARGET __attribute__((target("avx512f")))
#define Lanes __m512d
#define LANES 8
#define FLUSH_ROWS 8
#define LOAD _mm512_loadu_pd
#define STORE _mm512_storeu_pd
#define SPLAT _mm512_set1_pd
#define LESS_PRODUCT(t, u, v) _mm512_fnmadd_pd(u, v, t)
#define LARGER _mm512_max_pd
#define LARGEST _mm512_reduce_max_pd
#define IF_ABOVE(a, least) _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(a, least, _CMP_GT_OQ), a)
#include "kernel_bodies.h"

__attribute__((target("avx2"))) static inline double largest_of_four(__m256d a) {
    const __m128d two = _mm_max_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return two[0] > two[1] ? two[0] : two[1];
}

#define NAME(name) name##_avx2
#define TARGET __attribute__((target("avx2,fma")))
#define Lanes __m256d
#define LANES 4
#define FLUSH_ROWS 4
#define LOAD _mm256_loadu_pd
#define STORE _mm256_storeu_pd
#define SPLAT _mm256_set1_pd
#define LESS_PRODUCT(t, u, v) _mm256_fnmadd_pd(u, v, t)
#define LARGER _mm256_max_pd
#define LARGEST largest_of_four
#define IF_ABOVE(a, least) _mm256_and_pd(_mm256_cmp_pd(a, least, _CMP_GT_OQ), a)
#include "kernel_bodies.h"

#define WIDE_X86
#endif

/* Any other processor gets plain C, which the compiler vectorises as it can. */
#define NAME(name) name##_plain
#define TARGET
#define Lanes double
#define LANES 1
#define FLUSH_ROWS 8
#define LOAD(from) (*(from))
#define STORE(to, a) (*(to) = (a))
#define SPLAT(a) (a)
#define LESS_PRODUCT(t, u, v) ((t) - (u) * (v))
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define LARGEST(a) (a)
#define IF_ABOVE(a, least) ((a) > (least) ? (a) : 0.0)
#include "kernel_bodies.h"

/* The widest kernels that this processor runs, of at most `lanes` lanes. */
static const Kernels *widest_kernels(int lanes) {
#ifdef WIDE_X86
    if (lanes >= 8 && __builtin_cpu_supports("avx512f")) return &kernels_avx512;
    if (lanes >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return &kernels_avx2;
#endif
    return &kernels_plain;
}
