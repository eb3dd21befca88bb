// A Vector is sixteen floats, held in as few parts as the CPU's registers allow. With no vector types a part is one.

#if defined(RL_GNU_C) && defined(__AVX2__)
#define PART_LANES 8
#elif defined(RL_GNU_C) && (defined(__SSE2__) || defined(__aarch64__) || defined(__wasm_simd128__))
#define PART_LANES 4
#else
#define PART_LANES 1
#endif
#define PARTS (16 / PART_LANES)

#if PART_LANES == 1
typedef float part;

INLINED part part_of(float value) { return value; }
INLINED part part_from_floats(const float *from) { return *from; }
INLINED part part_from_int16s(const int16_t *from) { return *from; }
INLINED part part_from_int32s(const int32_t *from) { return (float)*from; }
INLINED void part_store(float *to, part a) { *to = a; }
INLINED part part_minimum(part a, part b) { return a < b ? a : b; }
INLINED part part_maximum(part a, part b) { return a > b ? a : b; }
INLINED int part_above(part a, part b) { return a > b; }
INLINED part part_root(part a) { return sqrt_float32(a); }
INLINED part part_zip_low(part a, part b) { return (void)b, a; }
INLINED part part_zip_high(part a, part b) { return (void)a, b; }
#define FOLD_PART(combine, a) (a)

#else
typedef float part __attribute__((vector_size(4 * PART_LANES)));
typedef int32_t part_mask __attribute__((vector_size(4 * PART_LANES)));
typedef float loose_part __attribute__((vector_size(4 * PART_LANES), aligned(4), may_alias));
typedef int32_t loose_int32s __attribute__((vector_size(4 * PART_LANES), aligned(4), may_alias));

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (part_mask){__VA_ARGS__})
#endif

#if PART_LANES == 8
#define EACH_LANE(of) {of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)}
#define X86(name) __builtin_ia32_##name##256
INLINED part part_zip_low(part a, part b) { return SHUFFLE(a, b, 0, 8, 1, 9, 2, 10, 3, 11); }
INLINED part part_zip_high(part a, part b) { return SHUFFLE(a, b, 4, 12, 5, 13, 6, 14, 7, 15); }
#define FOLD_PART(combine, a)                                                                                          \
    (a = combine(a, SHUFFLE(a, a, 4, 5, 6, 7, 4, 5, 6, 7)), a = combine(a, SHUFFLE(a, a, 2, 3, 2, 3, 6, 7, 6, 7)),     \
     combine(a, SHUFFLE(a, a, 1, 1, 3, 3, 5, 5, 7, 7))[0])
#else
#define EACH_LANE(of) {of(0), of(1), of(2), of(3)}
#define X86(name) __builtin_ia32_##name
INLINED part part_zip_low(part a, part b) { return SHUFFLE(a, b, 0, 4, 1, 5); }
INLINED part part_zip_high(part a, part b) { return SHUFFLE(a, b, 2, 6, 3, 7); }
#define FOLD_PART(combine, a) (a = combine(a, SHUFFLE(a, a, 2, 3, 2, 3)), combine(a, SHUFFLE(a, a, 1, 1, 3, 3))[0])
#endif

#define SAME(lane) value
#define ELEMENT(lane) from[lane]
#define ROOT(lane) sqrt_float32(a[lane])
INLINED part part_of(float value) { return (part)EACH_LANE(SAME); }
INLINED part part_from_floats(const float *from) { return *(const loose_part *)from; }
INLINED part part_from_int16s(const int16_t *from) { return __builtin_convertvector((part_mask)EACH_LANE(ELEMENT), part); }
INLINED part part_from_int32s(const int32_t *from) { return __builtin_convertvector(*(const loose_int32s *)from, part); }
INLINED void part_store(float *to, part a) { *(loose_part *)to = a; }
INLINED part part_root(part a) { return (part)EACH_LANE(ROOT); }

#ifdef __SSE2__
INLINED part part_minimum(part a, part b) { return X86(minps)(a, b); }
INLINED part part_maximum(part a, part b) { return X86(maxps)(a, b); }
INLINED int part_above(part a, part b) { return X86(movmskps)((part)(a > b)); }
#else
INLINED part part_choose(part_mask where, part a, part b) { return (part)((where & (part_mask)a) | (~where & (part_mask)b)); }
INLINED part part_minimum(part a, part b) { return part_choose(a < b, a, b); }
INLINED part part_maximum(part a, part b) { return part_choose(a > b, a, b); }
INLINED int part_above(part a, part b) {
    const part_mask bits = (a > b) & (part_mask){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}
#endif
#endif

INLINED part part_add(part a, part b) { return a + b; }

INLINED part part_multiply_add(part a, part b, part c) {
#if defined(__clang__)
#pragma STDC FP_CONTRACT ON
    return a * b + c;
#elif PART_LANES == 8 && defined(__FMA__)
    return X86(vfmaddps)(a, b, c);
#else
    return a * b + c;
#endif
}

typedef struct {
    part parts[PARTS];
} Vector;

#define FOR_EACH_PART UNROLLED for (int i = 0; i < PARTS; i++)
#define RETURN_PARTS(expression)                                                                                       \
    Vector result;                                                                                                     \
    FOR_EACH_PART result.parts[i] = expression;                                                                        \
    return result

INLINED Vector rl_broadcast(float value) { RETURN_PARTS(part_of(value)); }
INLINED Vector rl_load_float32(const float *from) { RETURN_PARTS(part_from_floats(from + i * PART_LANES)); }
INLINED Vector rl_load_int16(const int16_t *from) { RETURN_PARTS(part_from_int16s(from + i * PART_LANES)); }
INLINED Vector rl_load_int32(const int32_t *from) { RETURN_PARTS(part_from_int32s(from + i * PART_LANES)); }
INLINED Vector add(Vector a, Vector b) { RETURN_PARTS(a.parts[i] + b.parts[i]); }
INLINED Vector subtract(Vector a, Vector b) { RETURN_PARTS(a.parts[i] - b.parts[i]); }
INLINED Vector multiply(Vector a, Vector b) { RETURN_PARTS(a.parts[i] * b.parts[i]); }
INLINED Vector divide(Vector a, Vector b) { RETURN_PARTS(a.parts[i] / b.parts[i]); }
INLINED Vector rl_minimum(Vector a, Vector b) { RETURN_PARTS(part_minimum(a.parts[i], b.parts[i])); }
INLINED Vector rl_maximum(Vector a, Vector b) { RETURN_PARTS(part_maximum(a.parts[i], b.parts[i])); }
INLINED Vector rl_square_root(Vector a) { RETURN_PARTS(part_root(a.parts[i])); }

INLINED Vector rl_multiply_add(Vector a, Vector b, Vector c) {
    RETURN_PARTS(part_multiply_add(a.parts[i], b.parts[i], c.parts[i]));
}

INLINED void rl_store(float *to, Vector a) { FOR_EACH_PART part_store(to + i * PART_LANES, a.parts[i]); }

INLINED void rl_store_alternating(float *to, Vector even, Vector odd) {
    FOR_EACH_PART {
        part_store(to + 2 * i * PART_LANES, part_zip_low(even.parts[i], odd.parts[i]));
        part_store(to + (2 * i + 1) * PART_LANES, part_zip_high(even.parts[i], odd.parts[i]));
    }
}

INLINED int64_t rl_lanes_above(Vector a, Vector b) {
    int lanes = 0;
    FOR_EACH_PART lanes |= part_above(a.parts[i], b.parts[i]) << (i * PART_LANES);
    return lanes;
}

// The upper half is combined with the lower until one lane is left, so the order is the same for any size of part.
#define RETURN_FOLDED(combine, a)                                                                                      \
    UNROLLED for (int half = PARTS / 2; half > 0; half /= 2) {                                                         \
        UNROLLED for (int i = 0; i < half; i++) a.parts[i] = combine(a.parts[i], a.parts[i + half]);                   \
    }                                                                                                                  \
    return FOLD_PART(combine, a.parts[0])

INLINED float rl_total(Vector a) { RETURN_FOLDED(part_add, a); }
INLINED float rl_highest(Vector a) { RETURN_FOLDED(part_maximum, a); }
