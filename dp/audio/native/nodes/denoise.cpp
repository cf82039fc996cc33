// Noise Removal: a model, a gate, and a blend with the delayed original.
#include "denoise.h"

#include <type_traits>

#include "deep_filter/deep_filter.h"
#include "dsp/linked_stereo.h"
#include "dsp/ramp.h"
#include "dsp/reframer.h"
#include "dsp/rnnoise.h"
#include "dsp/voice_judge.h"
#include "node.h"

namespace dp {
namespace {

constexpr uint32_t kRiseSamples = 240, kFallSamples = 480, kCloseSamples = 2400;
constexpr uint32_t kFramesPerProduct = 64;  // An idle callback calls work_ahead once for this many frames.
constexpr float kLoadSmoothing = 0.02f;
constexpr float kTrebleSmoothing = 0.12f;  // A one-pole split at about 1 kHz.

RnnoiseLibrary rnnoise_library;
deep_filter::Weights deep_filter_weights;

template <class Model>
class Denoise : public dp_node {
public:
    template <class Setting>
    Denoise(uint32_t rate, const Setting& setting, uint32_t delay_frames)
        : rate_(rate),
          ramp_(frames_in(0.02, rate)),
          model_(setting),
          reframer_(rate, delay_frames * kFrame),
          judge_(delay_frames, kIsRnnoise),
          earlier_(delay_frames),
          original_{History(reframer_.latency() + 1), History(reframer_.latency() + 1)} {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_denoise_args>(op);
        amount_.set_target(args.amount, started_ ? ramp_ : 0);
        started_ = true;
        if (slice.offset == 0) {
            had_frame_ = false;
            busy_seconds_ = 0;
        }
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float sample[2] = {op.bus->channel[0][i], op.bus->channel[1][i]};
            for (int side = 0; side < 2; ++side) original_[side].push(sample[side]);
            reframer_.exchange(sample,
                               [&](const StereoFrame& in, StereoFrame& out) { clean(in, out, args); });
            const float amount = amount_.next();
            for (int side = 0; side < 2; ++side) {
                op.bus->channel[side][i] = sample[side] * amount + *original_[side].begin() * (1 - amount);
            }
        }
        op.bus->voice = voice_;
        op.bus->voice_known = true;
        for (uint32_t done = 0; !had_frame_ && done < slice.frames; done += kFramesPerProduct)
            model_.work_ahead();
        if (had_frame_ && slice.offset + slice.frames == slice.block) {
            // One preempted callback should not look like a slow machine.
            const auto load = static_cast<float>(std::min(2.0, busy_seconds_ * rate_ / slice.block));
            load_ = load_ + (load - load_) * kLoadSmoothing;
        }
    }

    void reset() override {
        model_.reset();
        reframer_.reset();
        judge_.reset();
        for (History& side : original_) side.fill(0);
        std::fill(earlier_.begin(), earlier_.end(), StereoFrame{});
        gate_ = treble_ = whole_ = Ramp();
        removed_bass_ = {};
        started_ = false;
        voice_ = 0;
    }

    uint32_t latency() const override { return reframer_.latency(); }
    float gauge(uint32_t index) override {
        const float gauges[] = {voice_, networks_, load_, kIsRnnoise ? 1.0f : 2.0f};
        return index < std::size(gauges) ? gauges[index] : 0;
    }

private:
    static constexpr bool kIsRnnoise = std::is_same_v<Model, Rnnoise>;

    void clean(const StereoFrame& in, StereoFrame& out, const dp_denoise_args& args) {
        had_frame_ = true;
        const double start = dp_seconds_now();
        voice_ = model_.process(in, out);
        busy_seconds_ += dp_seconds_now() - start;
        networks_ = model_.linked() ? 1 : 2;
        const auto verdict = judge_.judge(in, earlier_[0], out, voice_, args);
        gate_.set_target(verdict.open, verdict.open ? kRiseSamples : kCloseSamples);
        const bool consonant = kIsRnnoise && verdict.consonant;  // DeepFilterNet3 keeps consonants by itself.
        treble_.set_target(consonant, consonant ? kRiseSamples : kFallSamples);
        whole_.set_target(verdict.loud, verdict.loud ? kRiseSamples : kCloseSamples);

        for (uint32_t i = 0; i < kFrame; ++i) {
            const float gate = gate_.next(), treble = treble_.next(), whole = whole_.next();
            for (int side = 0; side < 2; ++side) {
                const float original = earlier_[0][side][i], removed = original - out[side][i];
                removed_bass_[side] += (removed - removed_bass_[side]) * kTrebleSmoothing;
                const float voice = gate * (out[side][i] + treble * (removed - removed_bass_[side]));
                out[side][i] = voice + whole * (original - voice);
            }
        }
        std::copy(earlier_.begin() + 1, earlier_.end(), earlier_.begin());
        earlier_.back() = in;
    }

    const uint32_t rate_, ramp_;
    LinkedStereo<Model> model_;
    Reframer reframer_;
    VoiceJudge judge_;
    std::vector<StereoFrame> earlier_;  // Input frames. The first lines up with the model's output.
    std::array<History, 2> original_;
    std::array<float, 2> removed_bass_{};
    Ramp amount_, gate_, treble_, whole_;
    bool started_ = false, had_frame_ = false;
    double busy_seconds_ = 0;  // Time spent in the model during this callback.
    Gauge voice_{0}, networks_{1}, load_{0};
};

dp_node* new_deep_filter(uint32_t rate, uint32_t predicted_hops) {
    const deep_filter::Setting setting{deep_filter_weights, predicted_hops};
    return new Denoise<deep_filter::DeepFilter>(rate, setting, setting.delay_frames());
}

}  // namespace
}  // namespace dp

void dp_denoise_load(float (*process_frame)(void*, float*, const float*), const void* fresh_state,
                     size_t state_bytes) {
    dp::rnnoise_library = {process_frame, fresh_state, state_bytes};
}

dp_node* dp_denoise_new(uint32_t rate) {
    return new dp::Denoise<dp::Rnnoise>(rate, dp::rnnoise_library, dp::Rnnoise::kDelayFrames);
}

bool dp_layers_verify() {
    // Run three frames of noise, so that the recurrent layers have a state to multiply.
    return dp::verify_layers([] {
        dp::Rnnoise rnnoise(dp::rnnoise_library);
        dp::Frame frame;
        uint32_t random = 1;
        for (int count = 0; count < 3; ++count) {
            for (float& sample : frame) {
                random = random * 1664525 + 1013904223;
                sample = static_cast<float>(random >> 16) / 327680 - 0.1f;
            }
            rnnoise.process(frame, frame);
        }
    });
}

bool dp_deep_filter_load(const void* weights, size_t bytes) {
    if (bytes != sizeof dp::deep_filter_weights) return false;
    std::memcpy(&dp::deep_filter_weights, weights, bytes);
    return true;
}

dp_node* dp_deep_filter_40ms_new(uint32_t rate) { return dp::new_deep_filter(rate, 0); }
dp_node* dp_deep_filter_30ms_new(uint32_t rate) { return dp::new_deep_filter(rate, 1); }
dp_node* dp_deep_filter_20ms_new(uint32_t rate) { return dp::new_deep_filter(rate, 2); }

const char* dp_deep_filter_kernels() { return dp::kernels::fastest().name; }
