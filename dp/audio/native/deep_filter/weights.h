// DeepFilterNet3's weights, laid out exactly as in the stored file. dp/io/models/deepfilternet.py writes
// them.
//
// Layers keep the names that they have in the model's graphs.
#pragma once

#include "kernels/kernels.h"

namespace dp::deep_filter {

constexpr size_t kBands = 32;       // ERB bands, which each get a gain.
constexpr size_t kFilterBins = 96;  // The lowest bins, which each get a complex filter across frames.
constexpr size_t kTaps = 5, kLookAhead = 2;
constexpr size_t kCoefficients = 2 * kTaps;  // For one bin.
constexpr size_t kChannels = 64, kEmbedding = 512, kHidden = kernels::kInt8Columns;
constexpr size_t kGates = 3 * kHidden;  // Update, reset and candidate, in that order.
constexpr size_t kGrus = 5;             // One in the encoder, then two in each decoder.

template <size_t Inputs, size_t Outputs>
struct Linear {
    float weights[Inputs * Outputs], bias[Outputs];
};

// Each group maps its own share of the inputs to its own share of the outputs.
template <size_t Groups, size_t Inputs, size_t Outputs>
struct GroupedLinear {
    float weights[Groups][Inputs * Outputs];
};

// Three taps along frequency for each channel, and then a mix of the channels.
struct SeparableConv {
    float taps[3][kChannels];
    Linear<kChannels, kChannels> mix;
};

// Carries an encoder layer's output across to the decoder.
struct Pathway {
    float gain[kChannels], bias[kChannels];
};

struct Int8Linear {
    int8_t weights[kGates * kHidden];
    float scale[kGates], bias[kGates];
};

struct Gru {
    Int8Linear input, recurrent;
};

struct alignas(64) Weights {
    Linear<9, kChannels> erb_conv0;  // Inputs are [3 bands][3 frames].
    SeparableConv erb_conv[3];
    Linear<18, kChannels> df_conv0;  // Inputs are [3 bins][3 frames][real, imaginary].
    SeparableConv df_conv1;
    GroupedLinear<32, 96, 16> df_fc_emb;
    GroupedLinear<16, 32, 16> encoder_in;
    GroupedLinear<16, 16, 32> encoder_out;
    float lsnr[kEmbedding];

    GroupedLinear<16, 32, 16> erb_in;
    GroupedLinear<16, 16, 32> erb_out;
    Pathway pathway[4];      // conv3p down to conv0p.
    SeparableConv convt[3];  // convt3 down to convt1.
    float conv0_out[3 * kChannels];

    GroupedLinear<8, 64, 32> df_in;
    GroupedLinear<16, 32, 16> df_skip;
    GroupedLinear<16, 16, 64> df_out;  // 60 outputs a group, and 4 of padding.
    // Outputs are [kTaps frames from now on][kCoefficients], and padding. The bias is in the first frame.
    Linear<kChannels, 64> df_convp;

    Gru gru[kGrus];
    float lsnr_bias, conv0_out_bias, padding[14];
};

}  // namespace dp::deep_filter
