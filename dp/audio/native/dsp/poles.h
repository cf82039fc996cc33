// Small filters that do not click when their coefficients change.
#pragma once

#include "dsp/easing.h"

namespace dp {

constexpr double kButterworthDamping = 1.4142135623730951;

// A trapezoidal state-variable filter. Its three outputs add up to its input.
class TwoPole {
public:
    struct Tuning {
        Tuning(double frequency, double damping) : g(frequency), k(damping), scale(1 / (1 + g * (g + k))) {}
        double g, k, scale;
    };

    struct Split {
        double low, band, high;
    };

    Split process(double in, const Tuning& tuning) {
        const double band = tuning.scale * (band_ + tuning.g * (in - low_));
        const double low = low_ + tuning.g * band;
        band_ = 2 * band - band_;
        low_ = 2 * low - low_;
        return {low, tuning.k * band, in - tuning.k * band - low};
    }

private:
    double band_ = 0, low_ = 0;
};

// A one-pole low-pass whose gain never exceeds 1, so that it is safe in a feedback loop.
class Damper {
public:
    float process(float in, float pole) { return last_ = blend(in, last_, pole); }

private:
    float last_ = 0;
};

}  // namespace dp
