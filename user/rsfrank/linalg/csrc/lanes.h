/* Arithmetic on LANES slices at once.
 *
 * Each lane of a vector belongs to another slice, so the code reads like the scalar algorithm,
 * needs no shuffles, and fills the vector unit however small the matrices are.
 */
#pragma once

#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 64")
#endif
#define EACH(i, n) UNROLL for (int i = 0; i < (n); i++)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef float vec __attribute__((vector_size(4 * LANES)));
typedef int mask __attribute__((vector_size(4 * LANES))); /* -1 where a comparison holds */
typedef struct {
    vec re, im;
} cvec;

#define ZERO ((cvec){{0}, {0}})

INLINE vec splat(float x) { return x - (vec){0}; }
INLINE vec choose(mask m, vec a, vec b) { return (vec)((m & (mask)a) | (~m & (mask)b)); }
INLINE vec vabs(vec a) { return (vec)((mask)a & 0x7fffffff); }
INLINE vec vmax(vec a, vec b) { return choose(a > b, a, b); }
INLINE vec vmin(vec a, vec b) { return choose(a < b, a, b); }

INLINE vec vsqrt(vec a)
{
    vec root = a;
    for (int lane = 0; lane < LANES; lane++) root[lane] = __builtin_sqrtf(a[lane]);
    return root;
}

INLINE int any(mask m)
{
    int found = 0;
    for (int lane = 0; lane < LANES; lane++) found |= m[lane];
    return found;
}

INLINE int largest_of(mask counts)
{
    int largest = 0;
    for (int lane = 0; lane < LANES; lane++) largest = MAX(largest, counts[lane]);
    return largest;
}

INLINE cvec add(cvec a, cvec b) { return (cvec){a.re + b.re, a.im + b.im}; }
INLINE cvec sub(cvec a, cvec b) { return (cvec){a.re - b.re, a.im - b.im}; }
INLINE cvec scale(cvec a, vec s) { return (cvec){a.re * s, a.im * s}; }
INLINE cvec conjugate(cvec a) { return (cvec){a.re, -a.im}; }
INLINE vec power(cvec a) { return a.re * a.re + a.im * a.im; }

INLINE cvec mul(cvec a, cvec b)
{
    return (cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* sum + a b, grouped so that it compiles to four fused multiply-adds. */
INLINE cvec mul_add(cvec sum, cvec a, cvec b)
{
    return (cvec){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

INLINE vec squared_norm(const cvec *x, ptrdiff_t n)
{
    vec even = {0}, odd = n % 2 ? power(x[n - 1]) : even;
    for (ptrdiff_t i = 0; i + 1 < n; i += 2) {
        even += power(x[i]);
        odd += power(x[i + 1]);
    }
    return even + odd;
}

INLINE void scale_all(cvec *x, ptrdiff_t n, vec s)
{
    for (ptrdiff_t i = 0; i < n; i++) x[i] = scale(x[i], s);
}

/* A number in [-1, 1) that looks random and depends only on its arguments. */
INLINE float scramble(unsigned stream, unsigned index)
{
    unsigned h = (stream * 0x9e3779b9u + index + 1) * 0x85ebca6bu;
    h = (h ^ h >> 15) * 0xc2b2ae35u;
    h = (h ^ h >> 13) * 0x27d4eb2fu;
    return (float)(h >> 8) * 0x1p-23f - 1;
}

/* Working memory that is freed all at once, so that a failed allocation needs one check. */
typedef struct {
    void *newest; /* each block starts with a pointer to the one before */
    int failed;
} Arena;

static void *take(Arena *arena, size_t count, size_t size)
{
    const size_t alignment = 64;
    char *block = malloc(count * size + 2 * alignment);
    if (!block) {
        arena->failed = 1;
        return NULL;
    }
    *(void **)block = arena->newest;
    arena->newest = block;
    return block + 2 * alignment - (size_t)block % alignment;
}

static void release(Arena *arena)
{
    while (arena->newest) {
        void *block = arena->newest;
        arena->newest = *(void **)block;
        free(block);
    }
}
