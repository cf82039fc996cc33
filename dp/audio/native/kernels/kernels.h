// The inner loops of a neural network, once for each instruction set. tests/audio/kernel_check.cpp
// compares each set with the portable one.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__x86_64__) || defined(_M_X64)
#define DP_KERNELS_AVX2
#elif defined(__aarch64__) || defined(_M_ARM64)
#define DP_KERNELS_NEON
#endif

namespace dp::kernels {

// A fully connected layer: out = max(floor, bias + in * weights).
struct Dense {
    const float* weights;    // [inputs][outputs]
    const float* bias;       // [outputs], or null.
    size_t inputs, outputs;  // `outputs` is a multiple of 16.
    float floor;             // 0 for a ReLU, or minus infinity.
};

constexpr size_t kInt8Columns = 256;

struct Set {
    const char* name;
    // Applies the layer to `rows` vectors that start `stride` apart. Their results are contiguous.
    void (*dense)(const Dense& layer, const float* in, size_t stride, size_t rows, float* out);
    // The exact product of [rows][kInt8Columns] weights and a vector. `rows` is a multiple of 4.
    void (*int8_product)(const int8_t* weights, const int16_t* in, size_t rows, int32_t* out);
    // In place, to within 1e-4. `count` is a multiple of 8.
    void (*tanh)(float* values, size_t count);
};

// tanh(x) is close to x P(x²) / Q(x²), its [7/6] Padé approximant, which reaches 1 at the limit.
constexpr float kTanhLimit = 4.97f;
constexpr float kTanhP[] = {1, 378, 17325, 135135}, kTanhQ[] = {28, 3150, 62370, 135135};

const Set& portable();
// The fastest set that this processor runs.
const Set& fastest();

}  // namespace dp::kernels
