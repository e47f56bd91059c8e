/* Which slices share the lanes, and how their numbers move between arrays and lanes. */
#pragma once
#include "lanes.h"

/* A group works until its hardest slice is done, so slices queue in order of their likely cost. */
typedef struct {
    unsigned char *cost; /* per slice, set by the caller; 0 leaves a slice out */
    ptrdiff_t *order, next, count;
} Queue;

static Queue plan_queue(Arena *arena, ptrdiff_t count)
{
    return (Queue){take(arena, count, 1), take(arena, count, sizeof(ptrdiff_t)), 0, count};
}

/* A counting sort, which keeps slices of equal cost in their order. */
static void sort_queue(Queue *queue)
{
    ptrdiff_t first[257] = {0};
    for (ptrdiff_t i = 0; i < queue->count; i++) first[queue->cost[i] + 1]++;
    for (int cost = 1; cost < 256; cost++) first[cost] += first[cost - 1];
    queue->next = first[1];
    for (ptrdiff_t i = 0; i < queue->count; i++) queue->order[first[queue->cost[i]]++] = i;
}

/* The slices that share the lanes. Spare lanes repeat the last slice. */
typedef struct {
    ptrdiff_t slice[LANES];
    int size;
} Group;

static int next_group(Queue *queue, Group *group)
{
    group->size = (int)MIN(LANES, queue->count - queue->next);
    for (int lane = 0; group->size && lane < LANES; lane++)
        group->slice[lane] = queue->order[queue->next + MIN(lane, group->size - 1)];
    queue->next += group->size;
    return group->size;
}

/* The indices that interleave two vectors, from element i of each on. */
#define ZIP2(i) i, i + LANES
#define ZIP4(i) ZIP2(i), ZIP2(i + 1)
#define ZIP8(i) ZIP4(i), ZIP4(i + 2)
#define ZIP16(i) ZIP8(i), ZIP8(i + 4)
#define PASTE(a, b) a##b
#define ZIP_INDICES(lanes, i) PASTE(ZIP, lanes)(i)
#ifdef __clang__
#define ZIP(a, b, i) __builtin_shufflevector(a, b, ZIP_INDICES(LANES, i))
#else
#define ZIP(a, b, i) __builtin_shuffle(a, b, (mask){ZIP_INDICES(LANES, i)})
#endif

/* Interleaving a square's upper and lower halves log2(LANES) times transposes it. */
INLINE void transpose(vec *square)
{
    UNROLL for (int round = 0; round < __builtin_ctz(LANES); round++) {
        vec mixed[LANES];
        UNROLL for (int i = 0; i < LANES / 2; i++) {
            mixed[2 * i] = ZIP(square[i], square[i + LANES / 2], 0);
            mixed[2 * i + 1] = ZIP(square[i], square[i + LANES / 2], LANES / 2);
        }
        UNROLL for (int i = 0; i < LANES; i++) square[i] = mixed[i];
    }
}

#define PAIRS (LANES / 2) /* complex numbers in one vector's worth of memory */

typedef float unaligned __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* Loads n complex numbers per slice; slices lie `stride` complex numbers apart. The last square
 * overlaps the one before, so that nothing beyond a slice is touched. */
static void gather(const Group *group, const float *from, ptrdiff_t stride, ptrdiff_t n, cvec *to)
{
    for (ptrdiff_t i = 0; n < PAIRS && i < n; i++)
        for (int lane = 0; lane < LANES; lane++) {
            to[i].re[lane] = from[2 * (stride * group->slice[lane] + i)];
            to[i].im[lane] = from[2 * (stride * group->slice[lane] + i) + 1];
        }
    for (ptrdiff_t done = 0; n >= PAIRS && done < n; done += PAIRS) {
        const ptrdiff_t first = MIN(done, n - PAIRS);
        vec square[LANES];
        UNROLL for (int lane = 0; lane < LANES; lane++)
            square[lane] = *(const unaligned *)(from + 2 * (stride * group->slice[lane] + first));
        transpose(square);
        UNROLL for (int i = 0; i < PAIRS; i++)
            to[first + i] = (cvec){square[2 * i], square[2 * i + 1]};
    }
}

/* The reverse of `gather`. Spare lanes write the last slice again, with the same numbers. */
static void scatter(const Group *group, const cvec *from, ptrdiff_t n, float *to, ptrdiff_t stride)
{
    for (ptrdiff_t i = 0; n < PAIRS && i < n; i++)
        for (int lane = 0; lane < LANES; lane++) {
            to[2 * (stride * group->slice[lane] + i)] = from[i].re[lane];
            to[2 * (stride * group->slice[lane] + i) + 1] = from[i].im[lane];
        }
    for (ptrdiff_t done = 0; n >= PAIRS && done < n; done += PAIRS) {
        const ptrdiff_t first = MIN(done, n - PAIRS);
        vec square[LANES];
        UNROLL for (int i = 0; i < PAIRS; i++) {
            square[2 * i] = from[first + i].re;
            square[2 * i + 1] = from[first + i].im;
        }
        transpose(square);
        UNROLL for (int lane = 0; lane < LANES; lane++)
            *(unaligned *)(to + 2 * (stride * group->slice[lane] + first)) = square[lane];
    }
}
