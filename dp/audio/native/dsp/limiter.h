#pragma once

#include <array>

#include "dsp/history.h"
#include "dsp/sinc.h"

namespace dp {

// A stereo true-peak limiter. Its whole delay, peak detection included, is 1 ms from 32 kHz up.
class Limiter {
public:
    explicit Limiter(uint32_t rate, double release_seconds = 0.05)
        : latency_(std::max(rate / 1000, 32u)),
          attack_(latency_ - kTaps / 2),
          release_(smoothing(release_seconds, rate)),
          audio_{History(latency_ + 1), History(latency_ + 1)},
          needed_(attack_ + 2),
          eased_(attack_) {
        reset();
    }

    uint32_t latency() const { return latency_; }

    void reset() {
        for (History& channel : audio_) channel.fill(0);
        needed_.fill(1);
        eased_.fill(1);
        eased_sum_ = attack_;
        envelope_ = 1;
        loud_for_ = limiting_for_ = 0;
    }

    // Replaces one frame with the delayed, limited one, and returns the gain applied.
    float process(float& left, float& right, float ceiling) {
        audio_[0].push(left);
        audio_[1].push(right);
        const float needed = needed_gain(std::max(std::abs(left), std::abs(right)), ceiling * kMargin);
        needed_.push(needed);
        if (needed < 1) limiting_for_ = attack_ + 2;

        // Hold the lowest gain for the length of the moving average, so that the average reaches it.
        float held = 1;
        if (limiting_for_) {
            --limiting_for_;
            held = *std::min_element(needed_.begin(), needed_.end());
        }
        envelope_ = std::min<double>(held, envelope_ + (1 - envelope_) * release_);
        const auto eased = static_cast<float>(envelope_);
        eased_sum_ += static_cast<double>(eased) - eased_.at(attack_ - 1);
        eased_.push(eased);

        const auto gain = static_cast<float>(eased_sum_ / attack_);
        left = std::clamp(audio_[0].at(latency_) * gain, -ceiling, ceiling);
        right = std::clamp(audio_[1].at(latency_) * gain, -ceiling, ceiling);
        return gain;
    }

private:
    static constexpr uint32_t kTaps = 24, kOversampling = 4;
    // Headroom for the peaks that a short interpolation filter misses.
    static constexpr float kMargin = 0.994f;
    // The most that a true peak can exceed the samples around it.
    static constexpr float kMostOvershoot = 2.5f;

    float needed_gain(float newest, float ceiling) {
        if (newest * kMostOvershoot > ceiling) loud_for_ = kTaps;
        if (!loud_for_) return 1;
        --loud_for_;
        float peak = ceiling;
        for (const History& channel : audio_) {
            peak = std::max(peak, std::abs(channel.at(kTaps / 2)));
            for (uint32_t phase = 1; phase < kOversampling; ++phase) {
                peak = std::max(peak, std::abs(sinc_.at_phase(channel.from(kTaps - 1), phase)));
            }
        }
        return ceiling / peak;
    }

    const Sinc sinc_{kTaps, 0.5, 5, kOversampling};
    const uint32_t latency_, attack_;
    const float release_;
    std::array<History, 2> audio_;
    History needed_, eased_;
    double eased_sum_ = 0, envelope_ = 1;
    uint32_t loud_for_ = 0, limiting_for_ = 0;
};

}  // namespace dp
