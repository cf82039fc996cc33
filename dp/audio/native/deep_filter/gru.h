#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "deep_filter/weights.h"

namespace dp::deep_filter {

// One gated recurrent layer. Its products are of int8 weights and 16-bit activations.
class GruState {
public:
    const float* output() const { return hidden_.data(); }

    // Does the half of the next step that does not depend on its input. Returns false if that was done
    // already.
    bool prepare(const kernels::Set& kernels, const Gru& weights) {
        if (prepared_) return false;
        multiply(kernels, weights.recurrent, hidden_.data(), recurrent_.data());
        prepared_ = true;
        return true;
    }

    void step(const kernels::Set& kernels, const Gru& weights, const float* in) {
        prepare(kernels, weights);
        float gates[kGates];
        multiply(kernels, weights.input, in, gates);
        // The sigmoid of x is (1 + tanh(x / 2)) / 2.
        for (size_t i = 0; i < 2 * kHidden; ++i) gates[i] = (gates[i] + recurrent_[i]) / 2;
        kernels.tanh(gates, 2 * kHidden);
        float *update = gates, *reset = gates + kHidden, *candidate = gates + 2 * kHidden;
        for (size_t i = 0; i < kHidden; ++i) candidate[i] += (1 + reset[i]) / 2 * recurrent_[2 * kHidden + i];
        kernels.tanh(candidate, kHidden);
        for (size_t i = 0; i < kHidden; ++i)
            hidden_[i] = candidate[i] + (1 + update[i]) / 2 * (hidden_[i] - candidate[i]);
        prepared_ = false;
    }

private:
    static void multiply(const kernels::Set& kernels, const Int8Linear& layer, const float* in, float* out) {
        constexpr float kLargest = 32766;
        float peaks[8] = {1};  // Separate maxima can be vectorised.
        for (size_t i = 0; i < kHidden; i += 8) {
            for (size_t lane = 0; lane < 8; ++lane)
                peaks[lane] = std::max(peaks[lane], std::abs(in[i + lane]));
        }
        const float step = *std::max_element(peaks, peaks + 8) / kLargest, per_step = 1 / step;
        alignas(32) int16_t quantised[kHidden];
        for (size_t i = 0; i < kHidden; ++i)
            quantised[i] = static_cast<int16_t>(in[i] * per_step + std::copysign(0.5f, in[i]));
        int32_t sums[kGates];
        kernels.int8_product(layer.weights, quantised, kGates, sums);
        for (size_t i = 0; i < kGates; ++i)
            out[i] = static_cast<float>(sums[i]) * step * layer.scale[i] + layer.bias[i];
    }

    std::array<float, kHidden> hidden_{};
    std::array<float, kGates> recurrent_{};
    bool prepared_ = false;
};

}  // namespace dp::deep_filter
