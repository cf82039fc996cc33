#pragma once

#include <algorithm>
#include <vector>

#include "dsp/easing.h"

namespace dp {

// A long delay line. Unlike History it resets in constant time: clearing megabytes would overrun a callback.
class DelayLine {
public:
    explicit DelayLine(uint32_t longest) : length_(longest), samples_(longest) {}

    void push(float sample) {
        samples_[next_] = sample;
        if (++next_ == length_) next_ = 0;
        if (filled_ < length_) ++filled_;
    }

    // What was pushed `delay` frames before the coming push. `delay` is at least 1.
    float read(uint32_t delay) const {
        if (delay > filled_) return 0;
        return samples_[next_ >= delay ? next_ - delay : next_ + length_ - delay];
    }

    // Reads at a fractional delay, with Catmull-Rom interpolation.
    float read_between(double delay) const {
        const double within = std::clamp(delay, 2.0, length_ - 2.0);
        const auto whole = static_cast<uint32_t>(within);
        const auto t = static_cast<float>(within - whole);
        const float from = read(whole), to = read(whole + 1), rise = to - from;
        const float leaving = (to - read(whole - 1)) / 2, arriving = (read(whole + 2) - from) / 2;
        return from + t * rise + t * (1 - t) * blend(leaving - rise, rise - arriving, t);
    }

    float oldest() const { return read(length_); }
    uint32_t length() const { return length_; }
    void reset() { filled_ = 0; }

private:
    uint32_t length_, next_ = 0, filled_ = 0;
    std::vector<float> samples_;
};

// A stereo delay that changes its time by crossfading, which does not bend the pitch.
class FadingDelay {
public:
    FadingDelay(double longest_s, uint32_t rate)
        : rate_(rate),
          fade_frames_(frames_in(kFadeSeconds, rate)),
          lines_{DelayLine(frames_in(longest_s, rate)), DelayLine(frames_in(longest_s, rate))} {}

    void set_target(float seconds) {
        wanted_ = std::clamp(frames_in(seconds, rate_), 1u, lines_[0].length());
        if (delay_ == 0) delay_ = wanted_;
    }

    float read(int side) const {
        const float sample = lines_[side].read(delay_);
        if (fade_left_ == 0) return sample;
        const float old_share = s_curve(static_cast<float>(fade_left_) / static_cast<float>(fade_frames_));
        return blend(sample, lines_[side].read(old_delay_), old_share);
    }

    void push(float left, float right) {
        lines_[0].push(left);
        lines_[1].push(right);
        // A fade always runs its course, however often the time is changed.
        if (fade_left_) {
            --fade_left_;
        } else if (wanted_ != delay_) {
            old_delay_ = std::exchange(delay_, wanted_);
            fade_left_ = fade_frames_;
        }
    }

    void reset() {
        for (DelayLine& line : lines_) line.reset();
        delay_ = fade_left_ = 0;
    }

private:
    static constexpr double kFadeSeconds = 0.04;

    const uint32_t rate_, fade_frames_;
    DelayLine lines_[2];
    uint32_t wanted_ = 1, delay_ = 0, old_delay_ = 1, fade_left_ = 0;
};

}  // namespace dp
