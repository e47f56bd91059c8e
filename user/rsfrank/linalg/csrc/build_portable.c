/* The kernel for any processor: 16-byte vectors are SSE2 on x86 and NEON on ARM. */
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#define LANES 4
#include "decompose.h"
#include "rebuild.h"

const Build build_portable = {"portable", decompose, rebuild};
