#pragma once

#include <optional>

#include "dsp/echo/block_fft.h"
#include "dsp/history.h"

namespace dp::echo {

// Finds how long the reference takes to reach the microphone, by generalised cross-correlation with the
// phase transform (GCC-PHAT) at about 8 kHz.
class DelayFinder {
public:
    explicit DelayFinder(uint32_t rate)
        : stride_(std::max(1u, (rate + 7000) / 8000)), smoothing_(smoothing(6e-5, rate)) {
        for (size_t i = 0; i < kWindow; ++i) {
            hann_[i] =
                static_cast<float>(std::pow(std::sin(kPi * (static_cast<double>(i) + 0.5) / kWindow), 2));
        }
    }

    void push(float microphone, float reference) {
        microphone_.add(microphone, smoothing_);
        reference_.add(reference, smoothing_);
        if (++phase_ < stride_) return;
        phase_ = 0;
        microphone_.emit();
        reference_.emit();
        // The three transforms are 16 ms apart, so that they fall in different callbacks.
        clock_ = (clock_ + 1) % kHop;
        if (clock_ == 0) transform_reference();
        if (clock_ == kStagger && audible_) correlate();
        if (clock_ == 2 * kStagger && audible_) pick_peak();
    }

    // The delay in frames, each time that it has been confirmed.
    std::optional<double> take_delay() { return std::exchange(found_, std::nullopt); }

    void reset() {
        microphone_.reset();
        reference_.reset();
        cross_.clear();
        audible_ = false;
        agreeing_ = 0;
    }

private:
    static constexpr size_t kSize = 8192, kWindow = 2048, kHop = 1024, kStagger = 128, kBins = kSize / 2 + 1;
    static constexpr size_t kLags = kSize - kWindow, kTaper = 64;
    static constexpr size_t kEarlier =
        400;  // A reflection may be stronger than a direct sound 50 ms before it.
    static constexpr float kMemory = 0.85f, kPeakOverRms = 7, kSilence = 1e-9f;
    static constexpr int kConfirmations = 3;

    struct Decimator {
        void add(float sample, float smoothing) { sum += low += smoothing * (sample - low); }
        void emit() { history.push(std::exchange(sum, 0.0f)); }
        void reset() {
            history.fill(0);
            low = sum = 0;
        }

        History history{kSize};
        float low = 0, sum = 0;
    };

    void transform_reference() {
        std::copy_n(reference_.history.begin(), kSize, samples_.begin());
        float energy = 0;
        for (size_t i = kSize / 2; i < kSize; ++i) energy += samples_[i] * samples_[i];
        if (!(audible_ = energy > kSilence)) return;
        for (size_t i = 0; i < kTaper; ++i) {
            const float fade = hann_[i * kWindow / 2 / kTaper];
            samples_[i] *= fade;
            samples_[kSize - 1 - i] *= fade;
        }
        fft_.forward(samples_.data(), played_.re.data(), played_.im.data());
    }

    void correlate() {
        const float* window = microphone_.history.from(kStagger + kWindow - 1);
        std::fill_n(samples_.begin(), kLags, 0.0f);
        for (size_t i = 0; i < kWindow; ++i) samples_[kLags + i] = window[i] * hann_[i];
        fft_.forward(samples_.data(), heard_.re.data(), heard_.im.data());
        for (size_t k = kSize / 80; k < kBins - kSize / 16; ++k) {
            const float re = heard_.re[k] * played_.re[k] + heard_.im[k] * played_.im[k];
            const float im = heard_.im[k] * played_.re[k] - heard_.re[k] * played_.im[k];
            const float scale = 1 / std::sqrt(re * re + im * im + 1e-30f);
            cross_.re[k] = kMemory * cross_.re[k] + re * scale;
            cross_.im[k] = kMemory * cross_.im[k] + im * scale;
        }
    }

    void pick_peak() {
        fft_.inverse(cross_.re.data(), cross_.im.data(), samples_.data());
        float energy = 0, highest = 0;
        size_t peak = 0;
        for (size_t lag = 0; lag < kLags; ++lag) {
            const float power = samples_[lag] *= samples_[lag];
            energy += power;
            if (power > highest) highest = power, peak = lag;
        }
        const float threshold = kPeakOverRms * kPeakOverRms * energy / kLags;
        if (highest <= threshold) {
            agreeing_ = 0;
            return;
        }
        size_t first = peak - std::min(peak, kEarlier);
        while (samples_[first] < std::max(threshold, highest / 4)) ++first;
        agreeing_ = first + kEarlier > last_ && first < last_ + kEarlier ? agreeing_ + 1 : 1;
        last_ = first;
        if (agreeing_ >= kConfirmations) found_ = static_cast<double>(first * stride_);
    }

    uint32_t stride_, phase_ = 0;
    float smoothing_;
    Decimator microphone_, reference_;
    RealFft fft_{kSize};
    std::vector<float> samples_ = std::vector<float>(kSize), hann_ = std::vector<float>(kWindow);
    Spectrum played_{kBins}, heard_{kBins}, cross_{kBins};
    size_t clock_ = 0, last_ = 0;
    int agreeing_ = 0;
    bool audible_ = false;
    std::optional<double> found_;
};

}  // namespace dp::echo
