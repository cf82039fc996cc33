// The kernels in plain C++, for any processor.
#include <algorithm>

#include "kernels/kernels.h"

namespace dp::kernels {
namespace plain {

void dense(const Dense& layer, const float* in, size_t stride, size_t rows, float* out) {
    for (size_t row = 0; row < rows; ++row, in += stride) {
        for (size_t column = 0; column < layer.outputs; column += 16, out += 16) {
            float sums[16] = {};
            if (layer.bias) std::copy_n(layer.bias + column, 16, sums);
            const float* weights = layer.weights + column;
            for (size_t i = 0; i < layer.inputs; ++i, weights += layer.outputs) {
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC unroll 4  // Once GCC has unrolled all 16, it vectorises the wrong loop.
#endif
                for (size_t lane = 0; lane < 16; ++lane) sums[lane] += in[i] * weights[lane];
            }
            for (size_t lane = 0; lane < 16; ++lane) out[lane] = std::max(sums[lane], layer.floor);
        }
    }
}

void int8_product(const int8_t* weights, const int16_t* in, size_t rows, int32_t* out) {
    for (size_t row = 0; row < rows; ++row, weights += kInt8Columns) {
        int32_t sum = 0;
        for (size_t i = 0; i < kInt8Columns; ++i) sum += weights[i] * in[i];
        out[row] = sum;
    }
}

void tanh(float* values, size_t count) {
    for (size_t i = 0; i < count; ++i) values[i] = std::min(std::max(values[i], -kTanhLimit), kTanhLimit);
    for (size_t i = 0; i < count; ++i) {
        const float x = values[i], square = x * x;
        values[i] = x * (((kTanhP[0] * square + kTanhP[1]) * square + kTanhP[2]) * square + kTanhP[3]) /
                    (((kTanhQ[0] * square + kTanhQ[1]) * square + kTanhQ[2]) * square + kTanhQ[3]);
    }
}

constexpr Set kSet{"portable", dense, int8_product, tanh};

}  // namespace plain

const Set& portable() { return plain::kSet; }

#if !defined(DP_KERNELS_AVX2) && !defined(DP_KERNELS_NEON)
const Set& fastest() { return portable(); }
#endif

}  // namespace dp::kernels
