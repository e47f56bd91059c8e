/* The kernel for processors that have AVX512; module.c checks before calling it. */
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#ifdef HAVE_X86_BUILDS

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,fma")
#endif

#define LANES 16
#include "decompose.h"
#include "rebuild.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Build build_avx512 = {"avx512", decompose, rebuild};

#endif
