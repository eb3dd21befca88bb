/* The matrix product, where the enhancer spends most of its time. */
#include "enhancer.h"

/* Compilers do not find this vectorisation by themselves. A tile is four rows of two vectors, and stays in registers.
 */
#if !defined(__GNUC__)
typedef float vector;
#elif defined(__AVX2__) || defined(HAS_DISPATCH)
typedef float vector __attribute__((vector_size(32), aligned(4), may_alias));
#else
typedef float vector __attribute__((vector_size(16), aligned(4), may_alias));
#endif

enum { TILE = 2 * sizeof(vector) / sizeof(float) };

INLINED void multiply_tile(const float *left, ptrdiff_t stride, int inputs, const float *right, ptrdiff_t columns,
                           float *result) {
    vector sums[4][2] = {0};
    for (int k = 0; k < inputs; k++, right += columns) {
        UNROLLED for (int row = 0; row < 4; row++) {
            sums[row][0] += left[row * stride + k] * ((const vector *)right)[0];
            sums[row][1] += left[row * stride + k] * ((const vector *)right)[1];
        }
    }
    UNROLLED for (int row = 0; row < 4; row++, result += columns) {
        ((vector *)result)[0] = sums[row][0];
        ((vector *)result)[1] = sums[row][1];
    }
}

VECTORISED void rl_product(const float *left, int rows, int stride, int inputs, const float *right, int columns,
                           float *result) {
    for (int j = 0; j < columns; j += TILE) {
        for (ptrdiff_t i = 0; i < rows; i += 4) {
            multiply_tile(left + i * stride, stride, inputs, right + j, columns, result + i * columns + j);
        }
    }
}
