// The kernels for x86-64 processors with AVX2 and FMA.
#include "kernels/kernels.h"

#ifdef DP_KERNELS_AVX2
#include <immintrin.h>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define DP_AVX2  // MSVC allows any intrinsic in any function.
#else
#define DP_AVX2 __attribute__((target("avx2,fma")))
#endif

namespace dp::kernels {
namespace avx2 {

bool supported() {
#if defined(_MSC_VER) && !defined(__clang__)
    constexpr int kFmaXsaveAvx = 1 << 12 | 1 << 27 | 1 << 28, kAvx2 = 1 << 5, kSavedRegisters = 6;
    int basic[4], extended[4];
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    return (basic[2] & kFmaXsaveAvx) == kFmaXsaveAvx && (extended[1] & kAvx2) != 0 &&
           (_xgetbv(0) & kSavedRegisters) == kSavedRegisters;
#else
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
}

// Prefetches weights, which leave the cache between hops. The hardware's own prefetch stops at each page.
// Layers are stored in running order, so this reaches into the next. Prefetching any address is harmless.
DP_AVX2 inline void prefetch_after(const void* weights) {
    constexpr uintptr_t kDistance = 2048;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    _mm_prefetch(reinterpret_cast<const char*>(reinterpret_cast<uintptr_t>(weights) + kDistance),
                 _MM_HINT_T0);
}

// Computes 16 output columns for `Rows` rows at once, so that the sums stay in registers.
template <size_t Rows>
DP_AVX2 void tile(const Dense& layer, size_t column, const float* in, size_t stride, float* out) {
    const size_t inputs = layer.inputs, outputs = layer.outputs;
    __m256 low[Rows], high[Rows];
    for (size_t row = 0; row < Rows; ++row) {
        low[row] = layer.bias ? _mm256_loadu_ps(layer.bias + column) : _mm256_setzero_ps();
        high[row] = layer.bias ? _mm256_loadu_ps(layer.bias + column + 8) : _mm256_setzero_ps();
    }
    const float* weights = layer.weights + column;
    for (size_t i = 0; i < inputs; ++i, weights += outputs) {
        if constexpr (Rows == 1) prefetch_after(weights);
        const __m256 first = _mm256_loadu_ps(weights), second = _mm256_loadu_ps(weights + 8);
        for (size_t row = 0; row < Rows; ++row) {
            const __m256 value = _mm256_set1_ps(in[row * stride + i]);
            low[row] = _mm256_fmadd_ps(value, first, low[row]);
            high[row] = _mm256_fmadd_ps(value, second, high[row]);
        }
    }
    const __m256 floor = _mm256_set1_ps(layer.floor);
    for (size_t row = 0; row < Rows; ++row) {
        _mm256_storeu_ps(out + row * outputs + column, _mm256_max_ps(low[row], floor));
        _mm256_storeu_ps(out + row * outputs + column + 8, _mm256_max_ps(high[row], floor));
    }
}

DP_AVX2 void dense(const Dense& layer, const float* in, size_t stride, size_t rows, float* out) {
    for (size_t column = 0; column < layer.outputs; column += 16) {
        size_t row = 0;
        for (; row + 4 <= rows; row += 4)
            tile<4>(layer, column, in + row * stride, stride, out + row * layer.outputs);
        for (; row < rows; ++row)
            tile<1>(layer, column, in + row * stride, stride, out + row * layer.outputs);
    }
}

DP_AVX2 void int8_product(const int8_t* weights, const int16_t* in, size_t rows, int32_t* out) {
    for (size_t row = 0; row < rows; row += 4, weights += 4 * kInt8Columns) {
        __m256i sums[4];
        for (__m256i& sum : sums) sum = _mm256_setzero_si256();
        for (size_t i = 0; i < kInt8Columns; i += 16) {
            prefetch_after(weights + 4 * i);
            const __m256i values = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in + i));
            for (size_t k = 0; k < 4; ++k) {
                const auto* bytes = reinterpret_cast<const __m128i*>(weights + k * kInt8Columns + i);
                const __m256i wide = _mm256_cvtepi8_epi16(_mm_loadu_si128(bytes));
                sums[k] = _mm256_add_epi32(sums[k], _mm256_madd_epi16(wide, values));
            }
        }
        const __m256i halves =
            _mm256_hadd_epi32(_mm256_hadd_epi32(sums[0], sums[1]), _mm256_hadd_epi32(sums[2], sums[3]));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(out + row),
                         _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1)));
    }
}

DP_AVX2 void tanh(float* values, size_t count) {
    for (size_t i = 0; i < count; i += 8) {
        const __m256 x =
            _mm256_min_ps(_mm256_max_ps(_mm256_loadu_ps(values + i), _mm256_set1_ps(-kTanhLimit)),
                          _mm256_set1_ps(kTanhLimit));
        const __m256 square = _mm256_mul_ps(x, x);
        __m256 p = _mm256_set1_ps(kTanhP[0]), q = _mm256_set1_ps(kTanhQ[0]);
        for (size_t k = 1; k < 4; ++k) {
            p = _mm256_fmadd_ps(p, square, _mm256_set1_ps(kTanhP[k]));
            q = _mm256_fmadd_ps(q, square, _mm256_set1_ps(kTanhQ[k]));
        }
        _mm256_storeu_ps(values + i, _mm256_div_ps(_mm256_mul_ps(x, p), q));
    }
}

constexpr Set kSet{"AVX2", dense, int8_product, tanh};

}  // namespace avx2

const Set& fastest() { return avx2::supported() ? avx2::kSet : portable(); }

}  // namespace dp::kernels
#endif
