/* The Python face of the kernel: checks the buffers, picks a build and releases the GIL. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "kernel.h"

#ifdef HAVE_X86_BUILDS
#include <xmmintrin.h>
/* Subnormal numbers are a hundred times slower on some processors, and matter to no result. */
static unsigned flush_subnormals(void)
{
    const unsigned before = _mm_getcsr(), flush_results = 0x8000, flush_operands = 0x40;
    _mm_setcsr(before | flush_results | flush_operands);
    return before;
}
static void restore_subnormals(unsigned before) { _mm_setcsr(before); }
#else
static unsigned flush_subnormals(void) { return 0; }
static void restore_subnormals(unsigned before) { (void)before; }
#endif

static const Build *usable[3]; /* fastest first */
static int usable_count;

/* The sizes that the buffers must agree with. */
typedef struct {
    Py_ssize_t samples, cols;
} Sizes;

static int describe(Batch *batch, Sizes *sizes, const Py_buffer *windows, const Py_buffer *copies,
                    const Py_buffer *slices)
{
    const int *window = windows->buf;
    batch->axes = (int)(windows->len / (2 * sizeof(int)));
    if (batch->axes < 1 || batch->axes > MAX_AXES) return 0;
    *sizes = (Sizes){1, 1};
    for (int a = 0; a < batch->axes; a++) {
        const int rows = batch->rows[a] = window[2 * a], cols = batch->cols[a] = window[2 * a + 1];
        if (rows < 1 || cols < 1 || (rows > 1 && cols > 1 && abs(rows - cols) > 1)) return 0;
        sizes->samples *= rows + cols - 1;
        sizes->cols *= cols;
    }
    batch->copies = copies->buf;
    batch->slices = slices->buf;
    batch->count = slices->len / (8 * sizes->samples);
    return copies->len == 4 * sizes->samples && slices->len == 8 * sizes->samples * batch->count;
}

static PyObject *finish(Py_buffer *buffers, int count, int consistent, ptrdiff_t result)
{
    for (int i = 0; i < count; i++) PyBuffer_Release(&buffers[i]);
    if (!consistent) return PyErr_Format(PyExc_ValueError, "the kernel's arguments disagree");
    return result < 0 ? PyErr_NoMemory() : PyLong_FromSsize_t(result);
}

static PyObject *decompose(PyObject *self, PyObject *args)
{
    enum { WINDOWS, COPIES, SLICES, FLOOR, START, VALUES, ENERGY, VECTORS, BUFFERS };
    Py_buffer b[BUFFERS];
    Request request;
    int build;
    if (!PyArg_ParseTuple(args, "iy*y*y*iiifz*w*w*w*w*", &build, &b[WINDOWS], &b[COPIES],
                          &b[SLICES], &request.vectors, &request.values, &request.max_steps,
                          &request.tolerance, &b[FLOOR], &b[START], &b[VALUES], &b[ENERGY],
                          &b[VECTORS]))
        return NULL;
    request.floor = b[FLOOR].buf;
    request.start = b[START].len ? b[START].buf : NULL;

    Batch batch;
    Sizes sizes;
    const int described = describe(&batch, &sizes, &b[WINDOWS], &b[COPIES], &b[SLICES]);
    const Py_ssize_t room = described && batch.count ? b[VALUES].len / (8 * batch.count) : 0;
    request.rough = room > request.values ? (int)(room - request.values) : 0;
    const int consistent =
        0 <= build && build < usable_count && described && 0 <= request.vectors &&
        request.vectors <= request.values && 1 <= request.values &&
        request.values + request.rough <= request.max_steps && request.max_steps <= sizes.cols &&
        (!request.floor || b[FLOOR].len == 8 * batch.count) &&
        (!request.start || (!request.floor && b[START].len == 8 * batch.count * sizes.cols)) &&
        b[VALUES].len == 8 * batch.count * (request.values + request.rough) &&
        b[ENERGY].len == 8 * batch.count &&
        b[VECTORS].len == 8 * batch.count * request.vectors * sizes.cols;
    ptrdiff_t steps = 0;
    if (consistent) {
        Py_BEGIN_ALLOW_THREADS
        const unsigned before = flush_subnormals();
        steps = usable[build]->decompose(&batch, &request, b[VALUES].buf, b[ENERGY].buf,
                                         b[VECTORS].buf);
        restore_subnormals(before);
        Py_END_ALLOW_THREADS
    }
    return finish(b, BUFFERS, consistent, steps);
}

static PyObject *rebuild(PyObject *self, PyObject *args)
{
    enum { WINDOWS, COPIES, SLICES, VECTORS, WEIGHTS, OUT, BUFFERS };
    Py_buffer b[BUFFERS];
    int build, rank;
    if (!PyArg_ParseTuple(args, "iy*y*y*iy*y*w*", &build, &b[WINDOWS], &b[COPIES], &b[SLICES],
                          &rank, &b[VECTORS], &b[WEIGHTS], &b[OUT]))
        return NULL;

    Batch batch;
    Sizes sizes;
    const int consistent = 0 <= build && build < usable_count &&
                           describe(&batch, &sizes, &b[WINDOWS], &b[COPIES], &b[SLICES]) &&
                           b[VECTORS].len == 8 * batch.count * rank * sizes.cols &&
                           b[WEIGHTS].len == 4 * batch.count * rank && b[OUT].len == b[SLICES].len;
    int status = 0;
    if (consistent) {
        Py_BEGIN_ALLOW_THREADS
        const unsigned before = flush_subnormals();
        status = usable[build]->rebuild(&batch, rank, b[VECTORS].buf, b[WEIGHTS].buf, b[OUT].buf);
        restore_subnormals(before);
        Py_END_ALLOW_THREADS
    }
    return finish(b, BUFFERS, consistent, status);
}

static PyObject *stencil(PyObject *self, PyObject *args)
{
    enum { POINTS, WEIGHTS, LATTICE, TRACES, BUFFERS };
    Py_buffer b[BUFFERS];
    Py_ssize_t traces, slices, size;
    int spread;
    if (!PyArg_ParseTuple(args, "y*y*w*w*nnnp", &b[POINTS], &b[WEIGHTS], &b[LATTICE], &b[TRACES],
                          &traces, &slices, &size, &spread))
        return NULL;

    const int consistent = traces > 0 && b[POINTS].len == b[WEIGHTS].len &&
                           b[LATTICE].len == 8 * size * slices &&
                           b[TRACES].len == 8 * traces * slices;
    if (consistent) {
        const Stencil s = {b[POINTS].buf, b[WEIGHTS].buf, traces, b[POINTS].len / 4 / traces,
                           2 * slices};
        Py_BEGIN_ALLOW_THREADS
        const unsigned before = flush_subnormals();
        apply_stencil(&s, b[LATTICE].buf, b[TRACES].buf, spread);
        restore_subnormals(before);
        Py_END_ALLOW_THREADS
    }
    return finish(b, BUFFERS, consistent, 0);
}

static PyObject *builds(PyObject *self, PyObject *unused)
{
    PyObject *names = PyTuple_New(usable_count);
    for (int i = 0; names && i < usable_count; i++) {
        PyObject *name = PyUnicode_FromString(usable[i]->name);
        if (name) PyTuple_SET_ITEM(names, i, name);
        else Py_CLEAR(names);
    }
    return names;
}

static PyMethodDef methods[] = {
    {"builds", builds, METH_NOARGS, "The builds that this processor can run, fastest first."},
    {"decompose", decompose, METH_VARARGS, "Leading singular values and right vectors."},
    {"rebuild", rebuild, METH_VARARGS, "Slices from weighted right vectors."},
    {"stencil", stencil, METH_VARARGS, "Traces from a lattice, or the adjoint."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, .m_name = "_kernel", .m_methods = methods};

PyMODINIT_FUNC PyInit__kernel(void)
{
    usable_count = 0;
#ifdef HAVE_X86_BUILDS
    const int fma = __builtin_cpu_supports("fma");
    if (fma && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        usable[usable_count++] = &build_avx512;
    if (fma && __builtin_cpu_supports("avx2")) usable[usable_count++] = &build_avx2;
#endif
    usable[usable_count++] = &build_portable;
    return PyModule_Create(&module);
}
