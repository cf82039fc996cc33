#pragma once

#include <array>

#include "dsp/history.h"
#include "dsp/sinc.h"

namespace dp::echo {

// A linear prediction error filter, which flattens the spectrum of the sound that it was fitted to.
class Whitener {
public:
    static constexpr size_t kTaps = 16;

    // It is fitted to `frames` samples at a time, a multiple of 8.
    explicit Whitener(size_t frames) : window_(frames), windowed_(frames + kTaps) {
        for (size_t i = 0; i < frames; ++i) {
            const double sine = std::sin(kPi * (static_cast<double>(i) + 0.5) / static_cast<double>(frames));
            window_[i] = static_cast<float>(sine * sine);
        }
        taps_.back() = 1;
    }

    // The Levinson-Durbin recursion, on the autocorrelation.
    void fit(const float* samples) {
        for (size_t i = 0; i < window_.size(); ++i) windowed_[i] = window_[i] * samples[i];
        std::array<double, kTaps> correlation{}, filter{1};
        for (size_t lag = 0; lag < kTaps; ++lag)
            correlation[lag] = dot(windowed_.data(), &windowed_[lag], window_.size());
        double error = correlation[0] * (1 + kNoiseFloor) + 1e-20;
        for (size_t order = 1; order < kTaps; ++order) {
            double reflection = 0;
            for (size_t k = 0; k < order; ++k) reflection -= filter[k] * correlation[order - k];
            reflection /= error;
            const auto before = filter;
            for (size_t k = 1; k <= order; ++k) filter[k] += reflection * before[order - k];
            error *= 1 - reflection * reflection;
        }
        for (size_t k = 0; k < kTaps; ++k) taps_[kTaps - 1 - k] = static_cast<float>(filter[k]);
    }

    // The newest sample of `signal`, whitened.
    float apply(const History& signal) const { return dot(taps_.data(), signal.from(kTaps - 1), kTaps); }

private:
    static constexpr double kNoiseFloor = 1.5e-3;  // Keeps the filter from raising bands that hold nothing.

    std::vector<float> window_, windowed_;
    std::array<float, kTaps> taps_{};  // For the oldest sample first.
};

}  // namespace dp::echo
