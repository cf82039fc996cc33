// DeepFilterNet3's network, a frame at a time: an encoder, a decoder for band gains and one for filters.
// See Schröter and others, "DeepFilterNet: Perceptually Motivated Real-Time Speech Enhancement", 2023.
#pragma once

#include <limits>

#include "deep_filter/gru.h"
#include "dsp/sinc.h"

namespace dp::deep_filter {

// The last three frames of each feature, oldest first, between two rows of zeros for the convolutions.
struct Features {
    float bands[kBands + 2][3] = {};
    float bins[kFilterBins + 2][3][2] = {};
};

// Everything that the network carries from one frame to the next.
struct NetworkState {
    std::array<GruState, kGrus> grus;
    // What past frames have contributed to df_convp's output for each coming one. A ring.
    float pathway[kTaps][kFilterBins * kCoefficients] = {};
    size_t pathway_now = 0;
};

// The network's output, for the frame that is kLookAhead before the newest.
struct Estimate {
    float snr_db;
    float gains[kBands];
    // [bin][tap, oldest first][real, imaginary], and padding.
    float filters[kFilterBins * kCoefficients + 4];
};

class Network {
public:
    explicit Network(const Weights& weights) : weights_(weights), kernels_(kernels::fastest()) {}

    // Prepares one GRU for the next frame. Returns false if all of them were ready.
    bool work_ahead(NetworkState& state) const {
        for (size_t i = 0; i < kGrus; ++i) {
            if (state.grus[i].prepare(kernels_, weights_.gru[i])) return true;
        }
        return false;
    }

    // Takes in one frame. This runs only the layers that the state depends on.
    void advance(NetworkState& state, const Features& features) {
        encode(state, features);
        float in[kHidden];
        grouped(weights_.erb_in, embedding_, in, kRelu);
        gru(state, 2, gru(state, 1, in));
        grouped(weights_.df_in, embedding_, in, kRelu);
        gru(state, 4, gru(state, 3, in));
        advance_pathway(state);
    }

    // Runs the remaining layers, for the frame that `advance` took last.
    void decode(const NetworkState& state, Estimate& estimate) {
        estimate.snr_db = 50 * sigmoid(dot(embedding_, weights_.lsnr, kEmbedding) + weights_.lsnr_bias) - 15;
        decode_gains(state.grus[2].output(), estimate.gains);
        decode_filters(state, estimate.filters);
    }

private:
    static constexpr float kRelu = 0, kNoFloor = -std::numeric_limits<float>::infinity();
    static constexpr size_t kNarrowest = kEmbedding / kChannels;
    static constexpr float kZeros[kChannels] = {};

    // Activations are [position along frequency][channel].
    template <size_t Positions>
    struct alignas(64) Map {
        float values[Positions * kChannels];
    };

    static float sigmoid(float x) { return 1 / (1 + std::exp(-x)); }

    template <size_t Inputs, size_t Outputs>
    void linear(const Linear<Inputs, Outputs>& layer, const float* in, size_t stride, size_t rows, float* out,
                float floor = kRelu) const {
        kernels_.dense({layer.weights, layer.bias, Inputs, Outputs, floor}, in, stride, rows, out);
    }

    // Runs a grouped layer. `kept` is the outputs to keep from each group: the next overwrites the rest.
    template <size_t Groups, size_t Inputs, size_t Outputs>
    void grouped(const GroupedLinear<Groups, Inputs, Outputs>& layer, const float* in, float* out,
                 float floor, size_t kept = Outputs) const {
        for (size_t group = 0; group < Groups; ++group) {
            kernels_.dense({layer.weights[group], nullptr, Inputs, Outputs, floor}, in + group * Inputs,
                           Inputs, 1, out + group * kept);
        }
    }

    const float* gru(NetworkState& state, size_t index, const float* in) const {
        state.grus[index].step(kernels_, weights_.gru[index], in);
        return state.grus[index].output();
    }

    // Convolves along frequency, giving positions / stride rows. `out` may be `in`.
    void convolve(const SeparableConv& layer, const float* in, size_t positions, size_t stride, float* out) {
        float* __restrict row = scratch_.values;
        for (size_t at = 0; at < positions; at += stride, row += kChannels) {
            const float* here = in + at * kChannels;
            const float* below = at > 0 ? here - kChannels : kZeros;
            const float* above = at + 1 < positions ? here + kChannels : kZeros;
            for (size_t c = 0; c < kChannels; ++c)
                row[c] =
                    layer.taps[0][c] * below[c] + layer.taps[1][c] * here[c] + layer.taps[2][c] * above[c];
        }
        linear(layer.mix, scratch_.values, kChannels, positions / stride, out);
    }

    // A transposed convolution of stride 2, in place. Gives twice the rows.
    void upsample(const SeparableConv& layer, float* map, size_t positions) {
        float* __restrict rows = scratch_.values;
        for (size_t at = 0; at < positions; ++at, rows += 2 * kChannels) {
            const float* here = map + at * kChannels;
            const float* above = at + 1 < positions ? here + kChannels : kZeros;
            for (size_t c = 0; c < kChannels; ++c) {
                rows[c] = layer.taps[1][c] * here[c];
                rows[kChannels + c] = layer.taps[2][c] * here[c] + layer.taps[0][c] * above[c];
            }
        }
        linear(layer.mix, scratch_.values, kChannels, 2 * positions, map);
    }

    static void add_pathway(const Pathway& layer, const float* in, size_t positions, float* __restrict out) {
        for (size_t at = 0; at < positions; ++at, in += kChannels, out += kChannels) {
            for (size_t c = 0; c < kChannels; ++c)
                out[c] += std::max(in[c] * layer.gain[c] + layer.bias[c], 0.0f);
        }
    }

    void encode(NetworkState& state, const Features& features) {
        linear(weights_.erb_conv0, features.bands[0], 3, kBands, e0_.values);
        convolve(weights_.erb_conv[0], e0_.values, kBands, 2, e1_.values);
        convolve(weights_.erb_conv[1], e1_.values, kBands / 2, 2, e2_.values);
        convolve(weights_.erb_conv[2], e2_.values, kNarrowest, 1, e3_.values);

        linear(weights_.df_conv0, features.bins[0][0], 6, kFilterBins, c0_.values);
        convolve(weights_.df_conv1, c0_.values, kFilterBins, 2, work_.values);
        grouped(weights_.df_fc_emb, work_.values, embedding_, kRelu);
        for (size_t i = 0; i < kEmbedding; ++i) embedding_[i] += e3_.values[i];

        float in[kHidden];
        grouped(weights_.encoder_in, embedding_, in, kRelu);
        grouped(weights_.encoder_out, gru(state, 0, in), embedding_, kRelu);
    }

    // df_convp spans five frames of c0. Adding each frame's share ahead of time keeps far less state.
    void advance_pathway(NetworkState& state) {
        std::fill_n(state.pathway[state.pathway_now], kFilterBins * kCoefficients, 0.0f);
        state.pathway_now = (state.pathway_now + 1) % kTaps;
        linear(weights_.df_convp, c0_.values, kChannels, kFilterBins, scratch_.values, kNoFloor);
        for (size_t ahead = 0; ahead < kTaps; ++ahead) {
            float* __restrict sums = state.pathway[(state.pathway_now + ahead) % kTaps];
            const float* shares = scratch_.values + ahead * kCoefficients;
            for (size_t bin = 0; bin < kFilterBins; ++bin, sums += kCoefficients, shares += kChannels) {
                for (size_t i = 0; i < kCoefficients; ++i) sums[i] += shares[i];
            }
        }
    }

    void decode_gains(const float* hidden, float* gains) {
        float* map = work_.values + kChannels;  // The last convolution reads a row of zeros on each side.
        grouped(weights_.erb_out, hidden, map, kRelu);
        add_pathway(weights_.pathway[0], e3_.values, kNarrowest, map);
        convolve(weights_.convt[0], map, kNarrowest, 1, map);
        add_pathway(weights_.pathway[1], e2_.values, kNarrowest, map);
        upsample(weights_.convt[1], map, kNarrowest);
        add_pathway(weights_.pathway[2], e1_.values, kBands / 2, map);
        upsample(weights_.convt[2], map, kBands / 2);
        add_pathway(weights_.pathway[3], e0_.values, kBands, map);

        std::fill_n(work_.values, kChannels, 0.0f);
        std::fill_n(map + kBands * kChannels, kChannels, 0.0f);
        for (size_t band = 0; band < kBands; ++band) {
            const float* around = work_.values + band * kChannels;
            gains[band] = sigmoid(dot(around, weights_.conv0_out, 3 * kChannels) + weights_.conv0_out_bias);
        }
    }

    void decode_filters(const NetworkState& state, float* filters) const {
        constexpr size_t kCount = kFilterBins * kCoefficients;
        float in[kHidden];
        grouped(weights_.df_skip, embedding_, in, kNoFloor);
        for (size_t i = 0; i < kHidden; ++i) in[i] += state.grus[4].output()[i];
        grouped(weights_.df_out, in, filters, kNoFloor, kCount / 16);
        kernels_.tanh(filters, kCount);
        for (size_t i = 0; i < kCount; ++i) filters[i] += std::max(state.pathway[state.pathway_now][i], 0.0f);
    }

    const Weights& weights_;
    const kernels::Set& kernels_;
    Map<kBands> e0_{};
    Map<kBands / 2> e1_{};
    Map<kNarrowest> e2_{}, e3_{};
    Map<kFilterBins> c0_{}, scratch_{};
    Map<kFilterBins / 2> work_{};
    float embedding_[kEmbedding] = {};
};

}  // namespace dp::deep_filter
