// Sixteen sums of products of 16-bit pairs, as codec/kernels/pairs.py describes.

#if PART_LANES > 1 && (defined(__SSE2__) || defined(__wasm_simd128__))
typedef int16_t part_pairs __attribute__((vector_size(4 * PART_LANES), aligned(2), may_alias));
typedef int32_t loose_pair __attribute__((aligned(2), may_alias));

#if PART_LANES == 8
#define MULTIPLY_PAIRS __builtin_ia32_pmaddwd256
#elif defined(__SSE2__)
#define MULTIPLY_PAIRS __builtin_ia32_pmaddwd128
#else
#define MULTIPLY_PAIRS __builtin_wasm_dot_s_i32x4_i16x8
#endif

INLINED void sum_pairs(const int16_t *strip, int64_t pairs, const int16_t *weights, int32_t *sums) {
    part_mask totals[PARTS] = {{0}};
    _Pragma("GCC unroll 4") for (int64_t pair = 0; pair < pairs; pair++) {
        const int32_t value = ((const loose_pair *)weights)[pair];
        const part_pairs both = (part_pairs)(part_mask)EACH_LANE(SAME);
        FOR_EACH_PART totals[i] += MULTIPLY_PAIRS(((const part_pairs *)strip)[pair * PARTS + i], both);
    }
    FOR_EACH_PART((loose_int32s *)sums)[i] = totals[i];
}

#else
INLINED void sum_pairs(const int16_t *strip, int64_t pairs, const int16_t *weights, int32_t *sums) {
    int32_t totals[16] = {0};
    for (int64_t pair = 0; pair < pairs; pair++, strip += 32, weights += 2) {
        for (int i = 0; i < 16; i++) totals[i] += strip[2 * i] * weights[0] + strip[2 * i + 1] * weights[1];
    }
    for (int i = 0; i < 16; i++) sums[i] = totals[i];
}
#endif

#define rl_weigh_pairs(strip, pairs, weights, weights_length, sums, sums_length)                                       \
    ((void)(weights_length), (void)(sums_length), sum_pairs(strip, pairs, weights, sums))
