#pragma once

#include <numeric>

#include "dsp/history.h"
#include "dsp/units.h"

namespace dp {

// Tells a vowel from typing or clatter by its pitch, with an autocorrelation at about 4 kHz.
class Periodicity {
public:
    explicit Periodicity(uint32_t rate) : step_((rate + kRate / 2) / kRate) {}

    void push(float sample) {
        sum_ += sample;
        if (++summed_ < step_) return;
        slopes_.push(sum_ - last_sum_);  // Differences remove rumble, which correlates at every lag.
        last_sum_ = sum_;
        sum_ = 0;
        summed_ = 0;
    }

    void reset() {
        slopes_.fill(0);
        sum_ = last_sum_ = 0;
        summed_ = 0;
    }

    // Whether the last 30 ms have a pitch from 70 to 400 Hz.
    bool has_pitch() const {
        const float* now = slopes_.from(kWindow - 1);
        const float energy = product(now, now);
        for (uint32_t lag = kShortestLag; lag <= kLongestLag; ++lag) {
            const float* earlier = now - lag;
            const float match = product(now, earlier);
            if (match > 0 && 2 * match > kLeastMatch * (energy + product(earlier, earlier))) return true;
        }
        return false;
    }

private:
    static constexpr uint32_t kRate = 4000, kWindow = 120, kShortestLag = 10, kLongestLag = 57;
    static constexpr float kLeastMatch = 0.7f;

    static float product(const float* a, const float* b) {
        return std::inner_product(a, a + kWindow, b, 0.0f);
    }

    const uint32_t step_;
    History slopes_{kWindow + kLongestLag};
    float sum_ = 0, last_sum_ = 0;
    uint32_t summed_ = 0;
};

}  // namespace dp
