/* Fourier transforms of up to 64 samples, each made of two passes of short ones.
 *
 * Wavenumbers stay in the order of the split's grid, which a convolution does not mind. The way
 * back to samples takes the same steps in reverse. It is the same transform, not the inverse.
 *
 * A Hankel vector fills about half of a transform. Knowing that at compile time prunes the
 * arithmetic on its padding, and on the outputs that are not wanted.
 */
#pragma once
#include "butterflies.h"

#define LONGEST_CODELET 64
#define LEAST(N) (N < 16 ? N / 2 : N < 24 ? N / 2 - 1 : 2 * N / 5)
#define HALF(N) (N / 2 + 1)
#define IS_HALF(count, N) (LEAST(N) <= (count) && (count) <= HALF(N))

/* Lines of `length` numbers. Number i of line j is first[i * stride + j * gap]. */
typedef struct {
    cvec *first;
    int length;
    ptrdiff_t stride, gap;
} Lines;

/* A line of samples. The compiler knows that it has at least `least`, and at most `most`. */
typedef struct {
    cvec *first;
    int length, least, most;
    ptrdiff_t stride;
} Samples;

INLINE Samples line_of(Lines lines, ptrdiff_t j, int N, int is_half)
{
    return (Samples){lines.first + j * lines.gap, lines.length, is_half ? LEAST(N) : 0,
                     is_half ? HALF(N) : N, lines.stride};
}

/* Read in place of missing samples. Were it const, the compiler would branch around the read. */
__attribute__((used)) static cvec zeros;

INLINE cvec load(Samples line, int i)
{
    if (i >= line.most) return ZERO;
    return *(i < line.least || i < line.length ? line.first + i * line.stride : &zeros);
}

INLINE void store(Samples line, int i, cvec x)
{
    if (i < line.least || (i < line.most && i < line.length)) line.first[i * line.stride] = x;
}

/* Keeps the compiler from interleaving short transforms, for which it has too few registers. */
INLINE void finish_step(Split s, const cvec *grid)
{
    if (s.P * s.Q > 10) __asm__ volatile("" : : "r"(grid) : "memory");
}

/* A short column that is half zeros costs less to transform again than to store. */
INLINE int repeats_columns(Split s, Samples in) { return s.P <= 4 && in.most < s.P * s.Q; }

INLINE void transform_column(Split s, Samples in, int q, cvec *column)
{
    EACH(p, s.P) column[p] = load(in, sample_at(s, p, q));
    dft(column, s.P);
}

/* Row p of the grid, after the transforms of its columns. */
INLINE void compute_row(Split s, Samples in, int p, cvec *row)
{
    EACH(q, s.Q) {
        cvec column[LONGEST_DFT];
        transform_column(s, in, q, column);
        row[q] = rotate_at(s, p, q, column[p]);
    }
}

INLINE void columns_from_samples(Split s, Samples in, cvec *grid)
{
    EACH(q, s.Q) {
        cvec column[LONGEST_DFT];
        transform_column(s, in, q, column);
        EACH(p, s.P) grid[p * s.Q + q] = rotate_at(s, p, q, column[p]);
        finish_step(s, grid);
    }
}

INLINE void columns_to_samples(Split s, const cvec *grid, Samples out)
{
    EACH(q, s.Q) {
        cvec column[LONGEST_DFT];
        EACH(p, s.P) column[p] = rotate_at(s, p, q, grid[p * s.Q + q]);
        dft(column, s.P);
        EACH(p, s.P) store(out, sample_at(s, p, q), column[p]);
        finish_step(s, grid);
    }
}

/* Transforms a row and stores it, after multiplying by any `spectrum` and transforming back. */
INLINE void finish_row(Split s, cvec *row, const cvec *spectrum, int p, cvec *out, ptrdiff_t stride)
{
    dft(row, s.Q);
    if (spectrum) {
        EACH(q, s.Q) row[q] = mul(row[q], spectrum[p * s.Q + q]);
        dft(row, s.Q);
    }
    EACH(q, s.Q) out[(p * s.Q + q) * stride] = row[q];
    finish_step(s, out);
}

INLINE void transform_rows(Split s, const cvec *in, ptrdiff_t in_stride, const cvec *spectrum,
                           cvec *out, ptrdiff_t stride)
{
    /* Many rows, all unrolled, would overflow the cache of decoded instructions. */
    const int together = s.P <= 4 ? s.P : 1;
    for (int first = 0; first < s.P; first += together)
        EACH(p, together) {
            cvec row[LONGEST_DFT];
            EACH(q, s.Q) row[q] = in[((first + p) * s.Q + q) * in_stride];
            finish_row(s, row, spectrum, first + p, out, stride);
        }
}

INLINE void from_samples(Split s, Samples in, const cvec *spectrum, cvec *grid, cvec *out,
                         ptrdiff_t stride)
{
    if (repeats_columns(s, in)) {
        EACH(p, s.P) {
            cvec row[LONGEST_DFT];
            compute_row(s, in, p, row);
            finish_row(s, row, spectrum, p, out, stride);
        }
    } else {
        columns_from_samples(s, in, grid);
        transform_rows(s, grid, 1, spectrum, out, stride);
    }
}

INLINE void to_waves(Split s, Lines samples, Lines waves, ptrdiff_t count, int is_half)
{
    cvec grid[LONGEST_CODELET];
    for (ptrdiff_t j = 0; j < count; j++)
        from_samples(s, line_of(samples, j, s.P * s.Q, is_half), NULL, grid,
                     waves.first + j * waves.gap, waves.stride);
}

INLINE void to_samples(Split s, Lines samples, Lines waves, ptrdiff_t count, int is_half)
{
    cvec grid[LONGEST_CODELET];
    for (ptrdiff_t j = 0; j < count; j++) {
        transform_rows(s, waves.first + j * waves.gap, waves.stride, NULL, grid, 1);
        columns_to_samples(s, grid, line_of(samples, j, s.P * s.Q, is_half));
    }
}

INLINE void correlate_lines(Split s, Lines in, const cvec *spectrum, Lines out, ptrdiff_t count,
                            int is_half)
{
    const int N = s.P * s.Q;
    cvec grid[LONGEST_CODELET];
    if (!spectrum) __builtin_unreachable(); /* so that `finish_row` need not test it */
    in.stride = out.stride = 1;
    for (ptrdiff_t j = 0; j < count; j++) {
        from_samples(s, line_of(in, j, N, is_half), spectrum + j * N, grid, grid, 1);
        columns_to_samples(s, grid, line_of(out, j, N, is_half));
    }
}

/* Transforms `count` lines, one way or the other. Samples beyond their length are zeros. */
typedef void Transform(const Lines *samples, const Lines *waves, ptrdiff_t count);

typedef struct {
    int length;
    Split split;
    Transform *to_waves, *to_samples;
    /* Transforms, multiplies by a line of `spectrum` and transforms back, each row of the grid
     * staying in registers. The lines must have a stride of 1. */
    void (*correlate)(const Lines *in, const cvec *spectrum, const Lines *out, ptrdiff_t count);
} Codelet;

#define EACH_LENGTH(X)                                                                         \
    X(3, 1, 3, 0) X(4, 1, 4, 0) X(5, 1, 5, 0) X(6, 2, 3, 1) X(8, 2, 4, 0) X(10, 2, 5, 1)       \
    X(12, 4, 3, 1) X(16, 4, 4, 0) X(18, 6, 3, 0) X(20, 4, 5, 1) X(24, 8, 3, 1) X(32, 8, 4, 0)  \
    X(40, 8, 5, 1) X(48, 8, 6, 0) X(64, 8, 8, 0)

#define DEFINE_TRANSFORM(way, N, ...)                                                          \
    static void way##N(const Lines *samples, const Lines *waves, ptrdiff_t count)              \
    {                                                                                          \
        if (IS_HALF(samples->length, N)) way((Split){__VA_ARGS__}, *samples, *waves, count, 1); \
        else way((Split){__VA_ARGS__}, *samples, *waves, count, 0);                            \
    }
#define DEFINE_CODELET(N, ...)                                                                 \
    DEFINE_TRANSFORM(to_waves, N, __VA_ARGS__)                                                 \
    DEFINE_TRANSFORM(to_samples, N, __VA_ARGS__)                                               \
    static void correlate##N(const Lines *in, const cvec *spectrum, const Lines *out,          \
                             ptrdiff_t count)                                                  \
    {                                                                                          \
        if (IS_HALF(in->length, N) && IS_HALF(out->length, N))                                 \
            correlate_lines((Split){__VA_ARGS__}, *in, spectrum, *out, count, 1);              \
        else correlate_lines((Split){__VA_ARGS__}, *in, spectrum, *out, count, 0);             \
    }
#define LIST_CODELET(N, ...) {N, {__VA_ARGS__}, to_waves##N, to_samples##N, correlate##N},

EACH_LENGTH(DEFINE_CODELET)
static const Codelet CODELETS[] = {EACH_LENGTH(LIST_CODELET)};
#define CODELET_COUNT ((int)(sizeof CODELETS / sizeof *CODELETS))
