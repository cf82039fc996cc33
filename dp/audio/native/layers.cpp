#include "layers.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "api.h"
#include "denoise.h"

#if defined(__linux__) && defined(__x86_64__)
#include <immintrin.h>

namespace dp {
namespace {

// initial-exec, because the default TLS model would allocate at its first use on the audio thread.
__attribute__((tls_model("initial-exec"))) thread_local RecurrentProducts* running_network = nullptr;
void (*library_layer)(const Layer*, float*, const float*) = nullptr;
enum class LayerMode { kLibrary, kCompare, kReplace };
LayerMode layer_mode = LayerMode::kLibrary;
int layers_compared = 0, layers_different = 0;

// Weights come in blocks of 8 outputs by 4 inputs. The bundled ones are dense, whatever `sparsity` allows.
__attribute__((target("avx2"))) void multiply(const Layer& layer, float* out, const float* in) {
    uint8_t quantised[RecurrentProducts::kWidest];
    for (int i = 0; i < layer.inputs; ++i) {
        quantised[i] = static_cast<uint8_t>(std::clamp(in[i] * 127 + 127.5f, 0.0f, 255.0f));
    }
    const auto* block = reinterpret_cast<const __m256i*>(layer.weights);
    for (int row = 0; row < layer.outputs; row += 8) {
        __m256i sums = _mm256_setzero_si256();
        for (int column = 0; column < layer.inputs; column += 4, ++block) {
            int32_t four;
            std::memcpy(&four, &quantised[column], 4);
            __builtin_prefetch(block + 64);
            const __m256i pairs = _mm256_maddubs_epi16(_mm256_set1_epi32(four), _mm256_loadu_si256(block));
            sums = _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
        }
        const __m256 scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(sums), _mm256_loadu_ps(layer.scale + row));
        _mm256_storeu_ps(out + row, _mm256_add_ps(scaled, _mm256_loadu_ps(layer.unsigned_bias + row)));
    }
    for (int start = 0; layer.diagonal && start < layer.outputs; start += layer.inputs) {
        for (int i = 0; i < layer.inputs; ++i) out[start + i] += layer.diagonal[start + i] * in[i];
    }
}

// For every 8 outputs, `sparsity` has a count of blocks and then where each one starts.
bool is_dense(const Layer& layer) {
    const int blocks = layer.inputs / 4;
    for (int row = 0; layer.sparsity && row < layer.outputs / 8; ++row) {
        if (layer.sparsity[row * (blocks + 1)] != blocks) return false;
    }
    return true;
}

bool fits(const Layer& layer) {
    constexpr int kWidest = RecurrentProducts::kWidest;
    return layer.weights && layer.scale && layer.unsigned_bias && layer.inputs > 0 &&
           layer.inputs <= kWidest && layer.inputs % 4 == 0 && layer.outputs > 0 &&
           layer.outputs <= kWidest && layer.outputs % 8 == 0 &&
           (!layer.diagonal || layer.outputs % layer.inputs == 0) && is_dense(layer);
}

bool agrees(const Layer& layer, const float* expected, const float* in) {
    if (!fits(layer)) return false;
    float actual[RecurrentProducts::kWidest];
    multiply(layer, actual, in);
    float error = 0, energy = 0;
    for (int i = 0; i < layer.outputs; ++i) {
        error += (actual[i] - expected[i]) * (actual[i] - expected[i]);
        energy += expected[i] * expected[i];
    }
    return error <= 1e-4f * energy;  // An input may be rounded the other way.
}

}  // namespace

bool verify_layers(void (*run_network)()) {
    layer_mode = LayerMode::kCompare;
    layers_compared = layers_different = 0;
    run_network();
    layer_mode = layers_compared > 0 && layers_different == 0 ? LayerMode::kReplace : LayerMode::kLibrary;
    return layer_mode == LayerMode::kReplace;
}

RecurrentProducts::Scope::Scope(RecurrentProducts& network) { running_network = &network; }
RecurrentProducts::Scope::~Scope() { running_network = nullptr; }

void RecurrentProducts::work_ahead() {
    for (Product& product : products_) {
        if (!product.layer || product.done) continue;
        multiply(*product.layer, product.result.data(), product.state);
        product.done = true;
        return;
    }
}

void RecurrentProducts::run_recurrent(const Layer& layer, float* out, const float* state) {
    for (Product& product : products_) {
        if (product.layer && product.layer != &layer) continue;
        if (product.done) {
            std::copy_n(product.result.data(), layer.outputs, out);
        } else {
            multiply(layer, out, state);
        }
        product.layer = &layer;
        product.state = state;
        product.done = false;
        return;
    }
    multiply(layer, out, state);
}

}  // namespace dp

DP_API void rnn_compute_linear_c(const dp::Layer* layer, float* out, const float* in) {
    if (dp::layer_mode == dp::LayerMode::kLibrary || !dp::running_network || layer->float_weights)
        return dp::library_layer(layer, out, in);
    if (dp::layer_mode == dp::LayerMode::kCompare) {
        dp::library_layer(layer, out, in);
        ++dp::layers_compared;
        dp::layers_different += !dp::agrees(*layer, out, in);
        return;
    }
    layer->diagonal ? dp::running_network->run_recurrent(*layer, out, in) : dp::multiply(*layer, out, in);
}

bool dp_layers_available() { return __builtin_cpu_supports("avx2"); }

void dp_layers_load(void (*original)()) {
    dp::library_layer = reinterpret_cast<decltype(dp::library_layer)>(original);
}
#else
dp::RecurrentProducts::Scope::Scope(RecurrentProducts& /*network*/) {}
dp::RecurrentProducts::Scope::~Scope() = default;
void dp::RecurrentProducts::work_ahead() {}
bool dp::verify_layers(void (* /*run_network*/)()) { return false; }
bool dp_layers_available() { return false; }
void dp_layers_load(void (* /*original*/)()) {}
#endif
