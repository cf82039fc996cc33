// Noise Removal: RNNoise, a gate, and a blend with the delayed original.
#include "denoise.h"

#include "dsp/ramp.h"
#include "dsp/reframer.h"
#include "dsp/voice_judge.h"
#include "node.h"

namespace dp {
namespace {

constexpr uint32_t kRiseSamples = 240, kFallSamples = 480, kCloseSamples = 2400;
constexpr uint32_t kFramesPerProduct = 64;
constexpr float kTrebleSmoothing = 0.12f;  // A one-pole split at about 1 kHz.

RnnoiseLibrary library;

class Denoise : public dp_node {
public:
    explicit Denoise(uint32_t rate)
        : ramp_(frames_in(0.02, rate)),
          reframer_(rate, kRnnoiseDelay),
          original_{History(reframer_.latency() + 1), History(reframer_.latency() + 1)} {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_denoise_args>(op);
        amount_.set_target(args.amount, started_ ? ramp_ : 0);
        started_ = true;
        if (slice.offset == 0) had_frame_ = false;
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
            rnnoise_.work_ahead();
    }

    void reset() override {
        rnnoise_.reset();
        reframer_.reset();
        judge_.reset();
        for (History& side : original_) side.fill(0);
        earlier_ = {};
        gate_ = treble_ = whole_ = Ramp();
        removed_bass_ = {};
        started_ = false;
        voice_ = 0;
    }

    uint32_t latency() const override { return reframer_.latency(); }
    float gauge(uint32_t index) override { return index == 0 ? voice_ : networks_; }

private:
    void clean(const StereoFrame& in, StereoFrame& out, const dp_denoise_args& args) {
        had_frame_ = true;
        voice_ = rnnoise_.process(in, out);
        networks_ = rnnoise_.linked() ? 1 : 2;
        const auto verdict = judge_.judge(in, out, voice_, args);
        gate_.set_target(verdict.open, verdict.open ? kRiseSamples : kCloseSamples);
        treble_.set_target(verdict.consonant, verdict.consonant ? kRiseSamples : kFallSamples);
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
        earlier_[0] = earlier_[1];
        earlier_[1] = in;
    }

    const uint32_t ramp_;
    StereoRnnoise rnnoise_{library};
    Reframer reframer_;
    VoiceJudge judge_;
    std::array<History, 2> original_;
    std::array<StereoFrame, 2> earlier_{};
    std::array<float, 2> removed_bass_{};
    Ramp amount_, gate_, treble_, whole_;
    bool started_ = false, had_frame_ = false;
    Gauge voice_{0}, networks_{1};
};

}  // namespace
}  // namespace dp

void dp_denoise_load(float (*process_frame)(void*, float*, const float*), const void* fresh_state,
                     size_t state_bytes) {
    dp::library = {process_frame, fresh_state, state_bytes};
}

dp_node* dp_denoise_new(uint32_t rate) { return new dp::Denoise(rate); }
