#pragma once

#include <utility>

#include "dsp/ramp.h"
#include "dsp/units.h"

namespace dp {

constexpr double kEasingSeconds = 0.02;

// How long a node's ramps take. A node that holds no audio yet jumps to its arguments.
class Easing {
public:
    explicit Easing(uint32_t rate) : frames_(frames_in(kEasingSeconds, rate)) {}

    // Call once for each slice. Returns the ramp's length in frames, which is 0 after a restart.
    uint32_t begin_slice() { return std::exchange(started_, true) ? frames_ : 0; }
    void restart() { started_ = false; }

private:
    uint32_t frames_;
    bool started_ = false;
};

// A Ramp for positive values that moves by equal ratios, which is how frequencies and gains are heard.
class Glide {
public:
    void set_target(double target, uint32_t frames) {
        if (frames == 0) {
            value_ = target_ = target;
            remaining_ = 0;
        } else if (target != target_) {
            target_ = target;
            remaining_ = frames;
            ratio_ = std::pow(target / value_, 1.0 / frames);
        }
    }

    double next() {
        if (remaining_) value_ = --remaining_ ? value_ * ratio_ : target_;
        return value_;
    }

    bool moving() const { return remaining_ != 0; }
    double value() const { return value_; }

private:
    double value_ = 1, target_ = 1, ratio_ = 1;
    uint32_t remaining_ = 0;
};

// Exactly `from` at 0, and exactly `to` at 1.
inline float blend(float from, float to, float share) { return (1 - share) * from + share * to; }

// An S-curve, so that a fade from 0 to 1 starts and ends smoothly.
inline float s_curve(float position) { return position * position * (3 - 2 * position); }

}  // namespace dp
