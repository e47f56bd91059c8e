/* The kernel for processors that have AVX2; module.c checks before calling it. */
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#ifdef HAVE_X86_BUILDS

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define LANES 8
#include "decompose.h"
#include "rebuild.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Build build_avx2 = {"avx2", decompose, rebuild};

#endif
