#pragma once

#include <cstdint>

namespace dp {

// A value that moves in a straight line to its target, and then equals it exactly.
class Ramp {
public:
    explicit Ramp(float value = 0) : value_(value), target_(value) {}

    void set_target(float target, uint32_t frames) {
        if (target == target_) return;
        if (frames == 0) return jump(target);
        target_ = target;
        remaining_ = frames;
        step_ = (target - value_) / static_cast<float>(frames);
    }

    void jump(float value) { *this = Ramp(value); }

    float next() {
        if (remaining_) value_ = target_ - step_ * static_cast<float>(--remaining_);
        return value_;
    }

    bool moving() const { return remaining_ != 0; }
    float value() const { return value_; }
    float target() const { return target_; }

private:
    float value_, target_, step_ = 0;
    uint32_t remaining_ = 0;
};

}  // namespace dp
