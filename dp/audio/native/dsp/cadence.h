// Learns how unevenly a stream's callbacks come: in bursts, with jitter, or in blocks of changing size.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace dp {

// The highest duration in the last 32 windows. A duration over kTrustedS counts only once two windows have
// had one, so that a single stall does not cost delay for half a minute.
class RecentPeak {
public:
    static constexpr double kTrustedS = 0.03, kLongestS = 0.1;

    // kTrustedS and kLongestS are measured from `usual_s`.
    void add(double seconds, double usual_s = 0) {
        current_ = std::max(current_, seconds);
        usual_s_ = usual_s;
    }

    bool is_long() const { return current_ > usual_s_ + kTrustedS; }
    double current() const { return current_; }
    double value() const { return std::max(held_, confirmed(current_, highest_)); }

    void next_window() {
        windows_[count_++ % windows_.size()] = current_ <= usual_s_ + kLongestS ? current_ : 0;
        current_ = held_ = highest_ = 0;
        for (const double peak : windows_) {
            held_ = std::max(held_, confirmed(peak, highest_));
            highest_ = std::max(highest_, peak);
        }
    }

private:
    double confirmed(double peak, double other) const {
        if (peak > usual_s_ + kLongestS) return 0;
        return peak <= usual_s_ + kTrustedS ? peak : std::min(peak, other);
    }

    std::array<double, 32> windows_{};
    double current_ = 0, held_ = 0, highest_ = 0, usual_s_ = 0;
    uint32_t count_ = 0;
};

// How fast a delay that is no longer needed is given up, as a share of the speed: 3.5 cents of pitch.
constexpr double kGlide = 0.002;

// A callback's place against its stream's steady clock, which runs through the earliest callbacks.
struct Timing {
    double now = 0;       // When the callback began.
    double late_s = 0;    // How long after the steady clock that was.
    double spread_s = 0;  // The largest lateness plus length of a callback. One block if they are even.
    double work_s = 0;    // The longest that a callback takes to run.

    double steady() const { return now - late_s; }
};

// Lateness that the stream makes up for is a burst or jitter, and widens the spread. Lateness that it
// never makes up for is lost time, and moves the steady clock.
class Cadence {
public:
    explicit Cadence(uint32_t rate) : rate_(rate) {}

    // Call at the start of each callback.
    Timing tick(double now, uint32_t frames) {
        const double length = frames / rate_, elapsed = started_ ? std::max(0.0, now - last_call_) : 0;
        if (started_ && elapsed >= last_length_ / 2 && window_is_over(now)) next_window(now);
        started_ = true;
        last_call_ = now;
        last_length_ = length;

        ahead_s_ = std::max(0.0, ahead_s_ - elapsed) + length;
        block_.add(length, length);
        largest_block_s_ = std::max({length, block_.value(), largest_block_s_ - kGlide * length});
        burst_.add(ahead_s_, largest_block_s_);
        const double spread_s = std::max(largest_block_s_, burst_.value());
        const double late_s = late_s_ + elapsed - length;
        late_s_ = std::clamp(late_s, 0.0, spread_s - length);
        slip_s_ = late_s - late_s_;
        least_late_s_ = std::min(least_late_s_, late_s_);
        return {now, late_s_, spread_s, work_.value()};
    }

    // Call at the end of a callback with the time that it took, if that is known.
    void worked(double seconds) { work_.add(seconds); }

    // How far the latest callback came after the spread allowed, or (negative) before the steady clock.
    double slip_s() const { return slip_s_; }

private:
    static constexpr double kWindowS = 1;

    // A long burst ends the window early, so that a repeat falls in the next and confirms it at once.
    bool window_is_over(double now) const {
        return !primed_ || now - window_began_ >= kWindowS ||
               (burst_.is_long() && burst_.current() > 1.5 * burst_.value());
    }

    // Windows end between bursts, and are short enough that drift does not add up in one.
    void next_window(double now) {
        // The steady clock follows the earliest callback, but keeps room for a larger block to come back.
        const double room_s = std::max(0.0, largest_block_s_ - burst_.current());
        late_s_ -= std::max(0.0, least_late_s_ - room_s);
        if (!primed_) burst_ = work_ = {};  // A stream's first burst only fills the device's buffer.
        for (RecentPeak* peak : {&burst_, &block_, &work_}) peak->next_window();
        primed_ = true;
        window_began_ = now;
        ahead_s_ = 0;
        least_late_s_ = kWindowS;
    }

    const double rate_;
    RecentPeak burst_, block_, work_;
    double ahead_s_ = 0;  // How much audio has come faster than real time: a leaky bucket.
    double largest_block_s_ = 0, late_s_ = 0, least_late_s_ = 0, slip_s_ = 0;
    double last_call_ = 0, last_length_ = 0, window_began_ = 0;
    bool started_ = false, primed_ = false;
};

}  // namespace dp
