/* What each instruction set's build of the kernel offers to module.c. */
#ifndef RSFRANK_KERNEL_H
#define RSFRANK_KERNEL_H

#include <stddef.h>

#define MAX_AXES 4

#if defined(__x86_64__)
#define HAVE_X86_BUILDS 1
#endif

/* A batch of slices and their embedding. Complex numbers are (re, im) pairs of floats. */
typedef struct {
    int axes;
    int rows[MAX_AXES], cols[MAX_AXES]; /* an axis has rows + cols - 1 samples */
    const float *copies;                /* how often each sample appears in the matrix */
    const float *slices;
    ptrdiff_t count;
} Batch;

typedef struct {
    int vectors, values; /* how many leading ones are wanted */
    int rough;           /* room for further values, which need not converge */
    int max_steps;
    float tolerance;
    const double *floor; /* per slice, or NULL: smaller singular values do not matter */
    float *start;        /* per slice, or NULL: where to start, and then where to start next */
} Request;

/* The outputs arrive zeroed, but for `vectors`. Both functions return -1 when out of memory. */
typedef struct {
    const char *name;
    /* Returns the Lanczos steps taken, summed over slices. */
    ptrdiff_t (*decompose)(const Batch *, const Request *, double *values, double *energy,
                           float *vectors);
    int (*rebuild)(const Batch *, int rank, const float *vectors, const float *weights,
                   float *out);
} Build;

extern const Build build_portable, build_avx2, build_avx512;

/* Each trace is a weighted sum of `taps` points of a lattice. Either has rows of `columns` floats. */
typedef struct {
    const int *points; /* which the caller has checked to lie in the lattice */
    const float *weights;
    ptrdiff_t traces, taps, columns;
} Stencil;

/* Fills `traces`, or with `spread` adds them to `lattice`, which is the adjoint. */
void apply_stencil(const Stencil *, float *lattice, float *traces, int spread);

#endif
