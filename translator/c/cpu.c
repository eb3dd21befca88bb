// Which build of the kernels this CPU runs best. Python asks once, when it loads them.

#include "kernels.h"

#ifdef RL_WITH_AVX2
#include <cpuid.h>

static int has_avx2(void) {
    const unsigned first = bit_FMA | bit_OSXSAVE | bit_AVX, second = bit_BMI | bit_AVX2 | bit_BMI2, saved_registers = 6;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & first) != first) return 0;
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || (b & second) != second) return 0;
    if (!__get_cpuid(0x80000001, &a, &b, &c, &d) || !(c & bit_LZCNT)) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & saved_registers) == saved_registers;
}
#endif

RL_KERNEL const char *rl_best_suffix(void);

const char *rl_best_suffix(void) {
#ifdef RL_WITH_AVX2
    if (has_avx2()) return "_avx2";
#endif
    return "";
}
