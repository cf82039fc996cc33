// Shortens the callback that RNNoise's frame falls in, which is what decides the smallest usable block.
//
// Most of a frame is int8 matrix products, which pyrnnoise's library does in SSE2. Half of those
// depend only on the frame before. Where the dynamic linker lets the core replace the library's
// layer function (Linux on x86-64), the core does them in AVX2, and that half between frames.
// On other systems nothing calls the replacement, and all of this is idle.
#pragma once

#include <array>
#include <cstdint>

namespace dp {

// RNNoise's LinearLayer, in the pinned pyrnnoise.
struct Layer {
    const float *bias, *unsigned_bias;
    const int8_t* weights;
    const float* float_weights;
    const int* sparsity;
    const float *diagonal, *scale;
    int inputs, outputs;
};

// The recurrent products of one network's next frame.
class RecurrentProducts {
public:
    // While a Scope lives, the layers that run on its thread are taken to belong to `network`.
    struct Scope {
        explicit Scope(RecurrentProducts& network);
        ~Scope();
        Scope(const Scope&) = delete;
        Scope& operator=(const Scope&) = delete;
    };

    // Computes one of the next frame's recurrent products, if any is left.
    void work_ahead();
    // Call when the network's state is replaced.
    void reset() { products_ = {}; }
    void run_recurrent(const Layer& layer, float* out, const float* state);

    static constexpr int kWidest = 1152;

private:
    struct Product {
        const Layer* layer;
        const float* state;
        bool done;
        std::array<float, kWidest> result;
    };

    std::array<Product, 3> products_{};
};

// Compares the replacement with the library on every layer that `run_network` causes to run. If they all
// agree, this returns true, and the replacement is used from then on.
bool verify_layers(void (*run_network)());

}  // namespace dp
