#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace dp {

// Counts a stream's dropouts, once each, though the driver's flags, a clock bridge and the callbacks'
// timing may all show the same one. Timing is the only sign on shared WASAPI, which passes no flags.
class DropoutCounter {
public:
    // [audio] Call for each callback. `flag` is true if the driver reported an xrun.
    void flagged(double now, bool flag) {
        // One dropout can be flagged on two callbacks in a row, once for each direction.
        if (flag && !was_flagged_ && now >= unflagged_until_) ++count_;
        if (flag) explain(now);
        was_flagged_ = flag;
    }

    // [audio] A clock bridge was interrupted.
    void interrupted(double now) {
        if (now >= explained_until_) count_unflagged(now);
    }

    // [audio] Call for each callback, with Cadence::slip_s. Lateness not made up for soon is a dropout.
    void timed(double now, double slip_s, double length_s) {
        if (!started_) explained_until_ = now + kStartS;
        started_ = true;
        const double least_loss_s = std::clamp(length_s / 2, kLeastLossS, kSureLossS);
        // Ignore small slips just after a dropout: bursts can hide part of it, which shows up later.
        if (now < explained_until_ + kLongestPatternS && slip_s < least_loss_s)
            slip_s = std::min(slip_s, 0.0);
        deficit_s_ = now < explained_until_ ? 0 : std::max(0.0, deficit_s_ + slip_s - kMostDrift * length_s);
        if (deficit_s_ < least_loss_s) {
            owed_for_s_ = 0;
        } else if ((owed_for_s_ += length_s) > kCatchUpS) {
            count_unflagged(now);
        }
    }

    // [any]
    uint64_t count() const { return count_; }

private:
    static constexpr double kStartS = 0.5;  // Drivers start unevenly, and their bursts are not yet learnt.
    static constexpr double kSameDropoutS = 0.1, kCatchUpS = 0.3, kLongestPatternS = 1;
    static constexpr double kLeastLossS = 0.001, kSureLossS = 0.004, kMostDrift = 0.003;

    void explain(double now) {
        explained_until_ = std::max(explained_until_, now + kSameDropoutS);
        deficit_s_ = 0;
    }

    void count_unflagged(double now) {
        ++count_;
        explain(now);
        unflagged_until_ = now + kSameDropoutS;
    }

    std::atomic<uint64_t> count_{0};
    double deficit_s_ = 0, owed_for_s_ = 0, explained_until_ = 0, unflagged_until_ = 0;
    bool started_ = false, was_flagged_ = false;
};

}  // namespace dp
