// The kernels for 64-bit Arm processors, all of which have NEON.
#include "kernels/kernels.h"

#ifdef DP_KERNELS_NEON
#include <arm_neon.h>

namespace dp::kernels {
namespace neon {

// Computes 16 output columns for `Rows` rows at once, so that the sums stay in registers.
template <size_t Rows>
void tile(const Dense& layer, size_t column, const float* in, size_t stride, float* out) {
    const size_t inputs = layer.inputs, outputs = layer.outputs;
    float32x4_t sums[Rows][4];
    for (size_t row = 0; row < Rows; ++row) {
        for (size_t k = 0; k < 4; ++k)
            sums[row][k] = layer.bias ? vld1q_f32(layer.bias + column + 4 * k) : vdupq_n_f32(0);
    }
    const float* weights = layer.weights + column;
    for (size_t i = 0; i < inputs; ++i, weights += outputs) {
        for (size_t k = 0; k < 4; ++k) {
            const float32x4_t four = vld1q_f32(weights + 4 * k);
            for (size_t row = 0; row < Rows; ++row)
                sums[row][k] = vfmaq_n_f32(sums[row][k], four, in[row * stride + i]);
        }
    }
    const float32x4_t floor = vdupq_n_f32(layer.floor);
    for (size_t row = 0; row < Rows; ++row) {
        for (size_t k = 0; k < 4; ++k)
            vst1q_f32(out + row * outputs + column + 4 * k, vmaxq_f32(sums[row][k], floor));
    }
}

void dense(const Dense& layer, const float* in, size_t stride, size_t rows, float* out) {
    for (size_t column = 0; column < layer.outputs; column += 16) {
        size_t row = 0;
        for (; row + 4 <= rows; row += 4)
            tile<4>(layer, column, in + row * stride, stride, out + row * layer.outputs);
        for (; row < rows; ++row)
            tile<1>(layer, column, in + row * stride, stride, out + row * layer.outputs);
    }
}

void int8_product(const int8_t* weights, const int16_t* in, size_t rows, int32_t* out) {
    for (size_t row = 0; row < rows; row += 4, weights += 4 * kInt8Columns) {
        int32x4_t low[4], high[4];
        for (size_t k = 0; k < 4; ++k) low[k] = high[k] = vdupq_n_s32(0);
        for (size_t i = 0; i < kInt8Columns; i += 8) {
            const int16x8_t values = vld1q_s16(in + i);
            for (size_t k = 0; k < 4; ++k) {
                const int16x8_t wide = vmovl_s8(vld1_s8(weights + k * kInt8Columns + i));
                low[k] = vmlal_s16(low[k], vget_low_s16(wide), vget_low_s16(values));
                high[k] = vmlal_high_s16(high[k], wide, values);
            }
        }
        for (size_t k = 0; k < 4; ++k) out[row + k] = vaddvq_s32(vaddq_s32(low[k], high[k]));
    }
}

void tanh(float* values, size_t count) {
    for (size_t i = 0; i < count; i += 4) {
        const float32x4_t x =
            vminq_f32(vmaxq_f32(vld1q_f32(values + i), vdupq_n_f32(-kTanhLimit)), vdupq_n_f32(kTanhLimit));
        const float32x4_t square = vmulq_f32(x, x);
        float32x4_t p = vdupq_n_f32(kTanhP[0]), q = vdupq_n_f32(kTanhQ[0]);
        for (size_t k = 1; k < 4; ++k) {
            p = vfmaq_f32(vdupq_n_f32(kTanhP[k]), p, square);
            q = vfmaq_f32(vdupq_n_f32(kTanhQ[k]), q, square);
        }
        vst1q_f32(values + i, vdivq_f32(vmulq_f32(x, p), q));
    }
}

constexpr Set kSet{"NEON", dense, int8_product, tanh};

}  // namespace neon

const Set& fastest() { return neon::kSet; }

}  // namespace dp::kernels
#endif
