#pragma once

#include "ring.h"

namespace dp {

// The timing half of the clock bridge: where to read in a ring, how fast, and when to fade.
//
// It holds the delay behind the writer at a target, by a delay-locked loop on the reading speed.
// When the ring runs dry or the reader falls far behind, it fades out and starts afresh. It never
// goes back, so nothing is heard twice and nothing from before it attached is heard at all.
class DriftController {
public:
    struct Options {
        double margin_s;  // Delay on top of what the two block sizes need: room for jitter.
        bool keep_start;  // Start from the first new frame, and not from the target delay.
    };

    // `lookahead` is how many frames past the position the resampler reads.
    DriftController(const RingView& source, uint32_t rate, uint32_t lookahead)
        : source_(source),
          rate_(rate),
          nominal_(static_cast<double>(source.rate) / rate),
          lookahead_(lookahead),
          fade_step_(static_cast<float>(1 / (kFadeS * rate))),
          reserve_(lookahead + kFadeS * source.rate + 2),
          frame_(source.ring->written),
          written_(frame_) {}

    // Call once for each of the reader's callbacks, then `next` for each of its frames.
    void begin(double now, uint32_t frames, const Options& options) {
        const double origin = source_.ring->origin, rate = source_.rate, capacity = source_.capacity;
        const double block = std::min<double>(source_.ring->block, capacity / 4);
        const uint64_t previous = written_;
        written_ = source_.ring->written;
        // The writer's position between its writes. Without it, the delay would be a sawtooth.
        const double since = now * rate - origin - static_cast<double>(written_);
        const double unwritten = block > 0 && since > 0 ? std::min(since, capacity) : 0;
        const double delay = available() + unwritten, seconds = static_cast<double>(frames) / rate_;
        const double target =
            std::min(capacity / 2, options.margin_s * rate + reserve_ + block + frames * nominal_);
        const double limit = std::min(capacity * 7 / 8, std::max(3 * target, target + 0.03 * rate));

        const bool was_away =
            last_call_ != 0 && now - last_call_ > seconds + std::max(0.1, 3 * options.margin_s);
        last_call_ = now;
        if (was_away || written_ - previous > source_.capacity || available() < 0) stop();

        if (!playing_ && delay >= target && available() > reserve_ + frames * nominal_) {
            start(options.keep_start && delay < limit ? 0 : std::min(delay - target, available()));
        } else if (playing_) {
            leaving_ = leaving_ || delay > limit || std::abs(target - target_) > kRetargetS * rate;
            if (!leaving_) steer((delay - target) / rate, seconds, std::max(kCalmS, options.margin_s / 8));
        }
        if (!leaving_) target_ = target;
        delay_ = playing_ ? available() + unwritten : 0;
    }

    // Moves on by one frame of the reader's, and returns the gain for it.
    float next() {
        if (!playing_) return 0;
        fraction_ += step_;
        const auto whole = static_cast<uint32_t>(fraction_);
        frame_ += whole;
        fraction_ -= whole;
        if (fade_ == 1 && !leaving_ && available() > reserve_) return 1;

        const bool ending = leaving_ || available() <= reserve_;
        if (ending && fade_ == 1) ++interruptions_;
        fade_ = std::min(1.0f, fade_ + (ending ? -fade_step_ : fade_step_));
        if (fade_ > 0 && available() > lookahead_) return fade_ * fade_ * (3 - 2 * fade_);
        // After running dry, what is left is dropped. After falling behind, there is newer audio to go to.
        leaving_ ? pause() : stop();
        return 0;
    }

    uint64_t frame() const { return frame_; }
    double fraction() const { return fraction_; }
    bool playing() const { return playing_; }
    double target_s() const { return target_ / source_.rate; }
    double delay_s() const { return std::max(delay_, target_) / source_.rate; }
    uint32_t interruptions() const { return interruptions_; }

private:
    static constexpr double kFadeS = 0.0015;
    static constexpr double kBandwidth = 0.2, kSmoothing = 4;  // Radians a second.
    static constexpr double kCalmS = 0.0015;                   // A larger error is not drift, and is hurried.
    static constexpr double kRetargetS = 0.03;
    static constexpr double kMostDrift = 0.002, kMostHurry = 0.005;

    double available() const {
        return static_cast<double>(static_cast<int64_t>(written_ - frame_)) - fraction_;
    }

    void pause() {
        playing_ = leaving_ = false;
        fade_ = 0;
    }

    void stop() {
        pause();
        frame_ = written_;
        fraction_ = 0;
    }

    void start(double skip) {
        frame_ += static_cast<uint64_t>(skip);
        playing_ = true;
        error_[0] = error_[1] = 0;
        step_ = nominal_ * (1 + drift_);
    }

    void steer(double error_s, double seconds, double calm_s) {
        const double share = std::min(1.0, kSmoothing * seconds);
        error_[0] += (error_s - error_[0]) * share;
        error_[1] += (error_[0] - error_[1]) * share;
        const double calm = std::clamp(error_[1], -calm_s, calm_s), excess = error_[1] - calm;
        if (excess == 0)
            drift_ = std::clamp(drift_ + kBandwidth * kBandwidth * calm * seconds, -kMostDrift, kMostDrift);
        step_ = nominal_ * (1 + drift_ + std::clamp(2 * kBandwidth * calm + excess, -kMostHurry, kMostHurry));
    }

    const RingView source_;
    const uint32_t rate_;
    const double nominal_, lookahead_;
    const float fade_step_;
    const double reserve_;  // What a fade-out needs.
    uint64_t frame_, written_;
    double fraction_ = 0, step_ = 0, drift_ = 0, error_[2] = {}, target_ = 0, delay_ = 0, last_call_ = 0;
    float fade_ = 0;
    bool playing_ = false, leaving_ = false;
    uint32_t interruptions_ = 0;
};

}  // namespace dp
