// Compares the portable kernels with their definitions, and the fastest ones with the portable.
// Prints the name of the fastest set, then each kernel that differs.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "kernels/avx2.cpp"
#include "kernels/neon.cpp"
#include "kernels/portable.cpp"

using namespace dp::kernels;

static float random_value() { return static_cast<float>(rand() % 2001 - 1000) / 1000; }

static bool dense_agrees(size_t inputs, size_t outputs, size_t stride, size_t rows, bool biased,
                         float floor) {
    static float weights[96 * 64], bias[64], in[11 * 96], expected[11 * 64], actual[11 * 64];
    for (float& value : weights) value = random_value();
    for (float& value : bias) value = random_value();
    for (float& value : in) value = random_value();
    const Dense layer{weights, biased ? bias : nullptr, inputs, outputs, floor};
    portable().dense(layer, in, stride, rows, expected);
    fastest().dense(layer, in, stride, rows, actual);
    for (size_t at = 0; at < rows * outputs; ++at) {
        const size_t row = at / outputs, column = at % outputs;
        float sum = biased ? bias[column] : 0;
        for (size_t i = 0; i < inputs; ++i) sum += in[row * stride + i] * weights[i * outputs + column];
        if (!(fabsf(expected[at] - fmaxf(sum, floor)) < 1e-4f && fabsf(actual[at] - expected[at]) < 1e-4f))
            return false;
    }
    return true;
}

static bool int8_product_agrees(bool extreme) {
    constexpr size_t kRows = 40;
    static int8_t weights[kRows * kInt8Columns];
    int16_t in[kInt8Columns];
    for (int8_t& weight : weights) weight = static_cast<int8_t>(extreme ? -127 : 127 * random_value());
    for (int16_t& value : in) value = static_cast<int16_t>(extreme ? -32767 : 32767 * random_value());
    int32_t expected[kRows], actual[kRows];
    portable().int8_product(weights, in, kRows, expected);
    fastest().int8_product(weights, in, kRows, actual);
    for (size_t row = 0; row < kRows; ++row) {
        int64_t sum = 0;
        for (size_t i = 0; i < kInt8Columns; ++i) sum += int64_t{weights[row * kInt8Columns + i]} * in[i];
        if (expected[row] != sum || actual[row] != sum) return false;
    }
    return true;
}

static bool tanh_agrees(float range) {
    float in[1000], expected[1000], actual[1000];
    for (size_t i = 0; i < 1000; ++i) in[i] = expected[i] = actual[i] = range * random_value();
    portable().tanh(expected, 1000);
    fastest().tanh(actual, 1000);
    for (size_t i = 0; i < 1000; ++i) {
        if (!(fabsf(expected[i] - tanhf(in[i])) < 1e-4f && fabsf(actual[i] - expected[i]) < 1e-6f))
            return false;
    }
    return true;
}

int main() {
    puts(fastest().name);
    if (!dense_agrees(64, 64, 64, 8, true, 0) || !dense_agrees(9, 64, 3, 11, true, 0) ||
        !dense_agrees(96, 16, 96, 1, false, -INFINITY) || !dense_agrees(16, 32, 16, 4, false, -INFINITY))
        puts("dense differs");
    if (!int8_product_agrees(false) || !int8_product_agrees(true)) puts("int8_product differs");
    if (!tanh_agrees(1) || !tanh_agrees(8) || !tanh_agrees(1e30f)) puts("tanh differs");
}
