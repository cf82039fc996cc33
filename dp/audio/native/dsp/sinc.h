#pragma once

#include <algorithm>
#include <vector>

#include "dsp/units.h"

namespace dp {

// The dot product. `count` is a multiple of 8. Separate sums let the compiler use vector instructions.
inline float dot(const float* a, const float* b, size_t count) {
    float sums[8] = {};
    for (size_t i = 0; i < count; i += 8) {
        for (size_t lane = 0; lane < 8; ++lane) sums[lane] += a[i + lane] * b[i + lane];
    }
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

// Reads a signal between its samples, through a Kaiser-windowed sinc.
class Sinc {
public:
    // `cutoff` is a share of the signal's rate, and `taps` a multiple of 8.
    Sinc(size_t taps, double cutoff, double beta, size_t phases)
        : taps_(taps), phases_(phases), table_((phases + 1) * taps) {
        const double half = static_cast<double>(taps) / 2, peak = bessel(beta);
        for (size_t phase = 0; phase <= phases; ++phase) {
            float* row = &table_[phase * taps];
            const double centre = half - 1 + static_cast<double>(phase) / static_cast<double>(phases);
            double sum = 0;
            for (size_t tap = 0; tap < taps; ++tap) {
                const double x = static_cast<double>(tap) - centre, angle = 2 * kPi * cutoff * x;
                const double window =
                    bessel(beta * std::sqrt(std::max(0.0, 1 - x * x / (half * half)))) / peak;
                row[tap] = static_cast<float>(window * (angle == 0 ? 1 : std::sin(angle) / angle));
                sum += row[tap];
            }
            for (size_t tap = 0; tap < taps; ++tap) row[tap] = static_cast<float>(row[tap] / sum);
        }
    }

    // For resampling: flat to 0.42 of the lower rate, with images and aliases about 95 dB down.
    static Sinc between_rates(uint32_t from, uint32_t to) {
        const double stretch = std::max(1.0, static_cast<double>(from) / to);
        return {8 * static_cast<size_t>(std::ceil(8 * stretch)), 0.467 / stretch, 9.5, 128};
    }

    size_t taps() const { return taps_; }

    // The signal at `window[taps / 2 - 1]` plus `phase / phases` of a sample.
    float at_phase(const float* window, size_t phase) const {
        return dot(window, &table_[phase * taps_], taps_);
    }

    // The same for any fraction from 0 to 1.
    float at(const float* window, double fraction) const {
        const double position = fraction * static_cast<double>(phases_);
        const size_t phase = std::min(static_cast<size_t>(position), phases_ - 1);
        const float before = at_phase(window, phase), after = at_phase(window, phase + 1);
        return before + (after - before) * static_cast<float>(position - static_cast<double>(phase));
    }

private:
    static double bessel(double x) {
        double sum = 1, term = 1;
        for (int k = 1; term > 1e-10 * sum; ++k) sum += term *= x * x / (4.0 * k * k);
        return sum;
    }

    size_t taps_, phases_;
    std::vector<float> table_;
};

}  // namespace dp
