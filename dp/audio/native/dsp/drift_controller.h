#pragma once

#include <utility>

#include "dsp/cadence.h"
#include "dsp/peak_hold.h"
#include "ring.h"

namespace dp {

// The timing half of the clock bridge: where to read in a ring, how fast, and when to fade.
//
// It compares the steady clocks of writer and reader (cadence.h), so bursts do not disturb it. The lead is
// how far the writer's clock is past the end of the block being read. A delay-locked loop on the reading
// speed holds it at the writer's spread plus a margin, which is the least that never runs dry.
// When the ring does run dry, or the reader falls far behind, it fades out and starts afresh. It never
// goes back, so nothing is heard twice and nothing from before it attached is heard at all.
class DriftController {
public:
    struct Options {
        double margin_s;  // Delay on top of what has been learnt: room for lateness not seen before.
        // Play from the writer's first new frame, without waiting to learn its bursts.
        // The margin is then a jitter buffer, which includes the writer's spread.
        bool keep_start;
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
    void begin(const Timing& reader, uint32_t frames, const Options& options) {
        const double rate = source_.rate, capacity = source_.capacity, needed = frames * nominal_;
        const double seconds = static_cast<double>(frames) / rate_;
        const double elapsed = now_ != 0 ? reader.now - now_ : 0;
        const uint64_t previous = written_;
        const Writer writer = look_at_writer(reader.now);
        now_ = reader.now;
        reader_spread_ = std::min(reader.spread_s * rate, capacity / 2);
        if (written_ != previous) watched_s_ += std::max(seconds, std::min(elapsed, kLearnS / 2));

        const bool was_away = elapsed > reader.spread_s + std::max(0.1, 3 * options.margin_s);
        if (was_away || written_ - previous > source_.capacity || available() < 0) stop();
        if (was_away || !source_.is_current()) dry_at_.reset();

        const double margin = options.margin_s * rate;
        const double room = options.keep_start ? std::max(margin, writer.spread + kLeastMarginS * rate)
                                               : margin + writer.spread;
        const double wanted = std::min(room + reserve_, capacity * 3 / 4 - reader_spread_);
        // The target glides down. If it dropped, the reader would seem far behind, and would jump.
        target_ = playing_ ? std::max(wanted, target_ - kGlide * seconds * rate) : wanted;
        const double lead = available() + writer.unwritten - reader.late_s * rate - needed;
        const double limit = std::min(capacity * 7 / 8 - reader_spread_,
                                      target_ + std::max(2 * (target_ + reader_spread_), kJumpS * rate));
        waited_ = playing_ || available() <= 0 ? 0 : waited_ + elapsed * rate;

        if (playing_) {
            if (lead > limit && !leaving_) count_interruption();
            leaving_ = leaving_ || lead > limit || std::abs(options.margin_s - margin_s_) > kJumpS;
            if (!leaving_) steer((lead - target_) / rate, seconds, std::max(kCalmS, options.margin_s / 8));
        } else if (options.keep_start) {
            if (lead >= target_ || waited_ > target_ + reader_spread_ + needed) {
                start(lead < limit ? 0 : lead - target_, needed);
            }
        } else if (writer.unwritten > room) {
            stop();  // The writer is overdue. Drop the unread audio, which would be stale when more came.
        } else if (lead >= target_ && watched_s_ >= kLearnS) {
            start(lead - target_, needed);
        }
        margin_s_ = options.margin_s;
        note_age(writer, std::min(reader_spread_, needed + reader.late_s * rate), options.keep_start);
    }

    // Moves on by one frame of the reader's, and returns the gain for it.
    float next() {
        if (!playing_) return 0;
        fraction_ += step_;
        const auto whole = static_cast<uint32_t>(fraction_);
        frame_ += whole;
        fraction_ -= whole;
        if (fade_ == 1 && !leaving_ && available() > reserve_) return 1;

        if (!leaving_ && available() <= reserve_) {
            leaving_ = true;
            dry_at_ = now_;
        }
        fade_ = std::min(1.0f, fade_ + (leaving_ ? -fade_step_ : fade_step_));
        if (fade_ > 0 && available() > lookahead_) return fade_ * fade_ * (3 - 2 * fade_);
        // After an underrun, drop what is left. After an overrun, jump to the newer audio.
        available() > reserve_ ? pause() : stop();
        return 0;
    }

    uint64_t frame() const { return frame_; }
    double fraction() const { return fraction_; }
    bool playing() const { return playing_; }
    // The target delay, as of the reader's latest callback.
    double target_s() const { return (target_ + reader_spread_) / source_.rate; }
    // The greatest age of any audio that is about to be played.
    double backlog_s() const { return std::max(0.0, oldest_.value()) / source_.rate; }
    // Counts the gaps after which audio resumed. A writer that ends or takes a long pause causes none.
    uint32_t interruptions() const { return interruptions_; }

private:
    static constexpr double kFadeS = 0.0015;
    static constexpr double kBandwidth = 0.2, kSmoothing = 4;  // Radians a second.
    static constexpr double kCalmS = 0.0015;  // A larger error is not drift, and is corrected faster.
    static constexpr double kJumpS = 0.03;    // Errors past at least this are fixed by a jump.
    static constexpr double kMostDrift = 0.002, kMostHurry = 0.005;  // Shares of the speed.
    static constexpr double kLearnS = 0.12;  // Silence at the start, while both sides' bursts are learnt.
    static constexpr double kLeastMarginS = 0.002;
    static constexpr double kSameInterruptionS = 0.1, kLongPauseS = 1;

    struct Writer {
        double origin, spread;
        double unwritten;  // Frames by which its steady clock is past its last write. 0 if it has no stamps.
    };

    Writer look_at_writer(double now) {
        const double capacity = source_.capacity, spread = source_.ring->spread;
        const double origin = source_.ring->origin;
        written_ = source_.ring->written;
        const double unwritten = now * source_.rate - origin - static_cast<double>(written_);
        return {origin, std::min(spread, capacity / 2),
                spread > 0 && unwritten > 0 ? std::min(unwritten, capacity) : 0};
    }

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
        fraction_ = waited_ = 0;
    }

    void start(double skip, double needed) {
        if (available() - skip <= reserve_ + needed) return stop();
        frame_ += static_cast<uint64_t>(skip);
        playing_ = true;
        error_[0] = error_[1] = 0;
        step_ = nominal_ * (1 + drift_);
        // A dry ring counts as an interruption only on resuming, since the writer might have ended.
        if (dry_at_ && now_ - *dry_at_ < kLongPauseS + target_s()) count_interruption();
        dry_at_.reset();
    }

    void count_interruption() {
        if (interruptions_ == 0 || now_ - counted_at_ > kSameInterruptionS) {
            ++interruptions_;
            counted_at_ = now_;
        }
    }

    void note_age(const Writer& writer, double spread_used, bool keep_start) {
        const double hold_s = std::max(1.0, 2 * target_s());
        // When the writer's clock slips, its driver may still hold that audio, so add the slip to the age.
        earliest_origin_.add(now_, -writer.origin, hold_s);
        const double slipped =
            writer.spread > 0 && !keep_start ? writer.origin + earliest_origin_.value() : 0;
        const double held = slipped > 0 ? std::min(slipped, RecentPeak::kLongestS * source_.rate) : 0;
        const double age = playing_ ? available() + writer.unwritten + reader_spread_ - spread_used : 0;
        oldest_.add(now_, std::max(age, target_ + reader_spread_) + held + kCalmS * source_.rate, hold_s);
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
    const double reserve_;  // Frames kept unread, so that a fade-out can finish.
    uint64_t frame_, written_;
    double fraction_ = 0, target_ = 0, reader_spread_ = 0, waited_ = 0;  // In the writer's frames.
    double step_ = 0, drift_ = 0, error_[2] = {}, margin_s_ = 0, watched_s_ = 0;
    double now_ = 0, counted_at_ = 0;
    PeakHold oldest_, earliest_origin_;  // Origins are negated, so the peak is the earliest.
    std::optional<double> dry_at_;
    float fade_ = 0;
    bool playing_ = false, leaving_ = false;
    uint32_t interruptions_ = 0;
};

}  // namespace dp
