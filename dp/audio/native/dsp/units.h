#pragma once

#include <cmath>
#include <cstdint>

namespace dp {

constexpr double kPi = 3.14159265358979323846;

inline float db_to_gain(float db) { return std::pow(10.0f, db / 20); }
inline float db_to_power(float db) { return std::pow(10.0f, db / 10); }
inline float power_to_db(double power) { return static_cast<float>(10 * std::log10(power + 1e-20)); }

inline uint32_t frames_in(double seconds, uint32_t rate) {
    return static_cast<uint32_t>(std::lround(seconds * rate));
}

// The share of the remaining distance that a one-pole smoother covers in each frame.
inline float smoothing(double seconds, uint32_t rate) {
    return static_cast<float>(1 - std::exp(-1 / (seconds * rate)));
}

}  // namespace dp
