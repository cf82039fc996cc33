#pragma once

#include <array>
#include <numeric>

#include "dsp/history.h"
#include "dsp/sinc.h"

namespace dp {

// Stereo loudness and true peak after ITU-R BS.1770, over the last few seconds.
class LoudnessMeter {
public:
    // `weighting` is two biquads: b0, b1, b2, a1, a2.
    LoudnessMeter(uint32_t rate, const double* weighting) : hop_frames_(frames_in(kHopSeconds, rate)) {
        std::copy_n(weighting, weighting_.size(), weighting_.begin());
    }

    void push(float left, float right) {
        take(sides_[0], left);
        take(sides_[1], right);
        if (++frames_ < hop_frames_) return;
        hops_.push(static_cast<float>(energy_ / hop_frames_));
        blocks_.push(momentary_power());
        peaks_.push(peak_);
        energy_ = peak_ = 0;
        frames_ = 0;
    }

    void reset() {
        sides_ = {};
        for (History* history : {&hops_, &blocks_, &peaks_}) history->fill(0);
        energy_ = peak_ = 0;
    }

    float momentary_power() const { return std::accumulate(hops_.begin(), hops_.end(), 0.0f) / kBlockHops; }
    float average_power() const {
        return mean_above(std::max(kAbsoluteGate, kRelativeGate * mean_above(kAbsoluteGate)));
    }
    float true_peak() const { return std::max(peak_, *std::max_element(peaks_.begin(), peaks_.end())); }

private:
    static constexpr double kHopSeconds = 0.025;
    static constexpr uint32_t kBlockHops = 16, kAverageHops = 400, kPeakHops = 120;
    static constexpr uint32_t kTaps = 24, kOversampling = 4;
    static constexpr float kAbsoluteGate = 1.1725e-7f, kRelativeGate = 0.1f;  // -70 LUFS, and -10 LU.

    struct Side {
        double state[2][2] = {};
        History samples{kTaps};
    };

    void take(Side& side, float sample) {
        double value = sample;
        for (size_t stage = 0; stage < 2; ++stage) {
            const double *c = &weighting_[5 * stage], in = value;
            value = c[0] * in + side.state[stage][0];
            side.state[stage][0] = c[1] * in - c[3] * value + side.state[stage][1];
            side.state[stage][1] = c[2] * in - c[4] * value;
        }
        energy_ += value * value;

        side.samples.push(sample);
        const float before = std::abs(side.samples.at(kTaps / 2));
        peak_ = std::max(peak_, before);
        // A peak between two samples is not worth looking for when both are far below the highest.
        if (2 * std::max(before, std::abs(side.samples.at(kTaps / 2 - 1))) <= peak_) return;
        for (uint32_t phase = 1; phase < kOversampling; ++phase) {
            peak_ = std::max(peak_, std::abs(sinc_.at_phase(side.samples.begin(), phase)));
        }
    }

    float mean_above(float gate) const {
        float sum = 0, count = 0;
        for (const float power : blocks_) {
            if (power <= gate) continue;
            sum += power;
            ++count;
        }
        return count > 0 ? sum / count : 0;
    }

    const uint32_t hop_frames_;
    const Sinc sinc_{kTaps, 0.5, 5, kOversampling};
    std::array<double, 10> weighting_{};
    std::array<Side, 2> sides_;
    History hops_{kBlockHops}, blocks_{kAverageHops}, peaks_{kPeakHops};
    double energy_ = 0;
    float peak_ = 0;
    uint32_t frames_ = 0;
};

}  // namespace dp
