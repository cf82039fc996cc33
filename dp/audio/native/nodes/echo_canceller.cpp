// Acoustic echo cancellation. It only ever subtracts a filtered copy of the reference, and only while that
// makes the microphone quieter, so the voice itself passes through no filter.
#include "echo_canceller.h"

#include "dsp/echo/canceller.h"
#include "dsp/echo/delay_finder.h"
#include "dsp/echo/subtractor.h"
#include "node.h"

namespace dp::echo {
namespace {

// Flattens the spectrum of speech and music, whose bass would otherwise leak into every bin.
class Emphasis {
public:
    explicit Emphasis(uint32_t rate) : pole_(1 - smoothing(kCornerSeconds, rate)) {}
    float apply(float sample) { return sample - pole_ * std::exchange(last_, sample); }
    float undo(float sample) { return last_ = sample + pole_ * last_; }
    void reset() { last_ = 0; }

private:
    static constexpr double kCornerSeconds = 1.5e-4;  // About 1 kHz.
    float pole_, last_ = 0;
};

class EchoCanceller : public dp_node {
public:
    explicit EchoCanceller(uint32_t rate)
        : rate_(rate),
          fft_(rate),
          partitions_(frames_in(kLeadInSeconds + kTailSeconds, rate) / fft_.block + 1),
          longest_(frames_in(kLongestDelaySeconds, rate)),
          lookahead_(Subtractor::lookahead_at(rate)),
          microphone_{History(lookahead_ + 1), History(lookahead_ + 1)},
          finder_(rate),
          drift_(static_cast<double>(fft_.block) / rate),
          references_{Reference(fft_, partitions_, longest_), Reference(fft_, partitions_, longest_)},
          played_{Emphasis(rate), Emphasis(rate)},
          channels_{Channel(fft_, partitions_, rate), Channel(fft_, partitions_, rate)} {}

    void run(const dp_op& op, const Slice& slice) override {
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            const Pair played =
                op.other ? mid_side(op.other->channel[0][i], op.other->channel[1][i]) : Pair{};
            const Pair echo = next(mid_side(left, right), played);
            microphone_[0].push(left);
            microphone_[1].push(right);
            left = microphone_[0].at(lookahead_) - (echo[0] + echo[1]);
            right = microphone_[1].at(lookahead_) - (echo[0] - echo[1]);
        }
    }

    // The room, the delay and the drift stay learnt.
    void reset() override {
        finder_.reset();
        for (size_t c = 0; c < 2; ++c) {
            microphone_[c].fill(0);
            references_[c].reset();
            played_[c].reset();
            channels_[c].reset();
        }
        refilling_ = partitions_ + static_cast<size_t>(delay_) / fft_.block + 2;
    }

    uint32_t latency() const override { return lookahead_; }

    float gauge(uint32_t index) override { return index < gauges_.size() ? gauges_[index].load() : 0; }

private:
    static constexpr double kTailSeconds = 0.3, kLongestDelaySeconds = 1.5;
    static constexpr double kLeadInSeconds = 0.015;  // The filter starts this long before the direct sound.
    static constexpr double kSameDelaySeconds = 0.008, kWastedTailSeconds = 0.05;
    static constexpr float kWorkingDb = 3;
    using Pair = std::array<float, 2>;

    // The mid or the side of the microphone. The side of a mono microphone is silent, and is skipped.
    struct Channel {
        Channel(BlockFft& fft, size_t partitions, uint32_t rate)
            : canceller(fft, partitions, rate), heard(rate), echo(rate), subtractor(rate) {}

        void reset() {
            canceller.reset();
            heard.reset();
            echo.reset();
            subtractor.reset();
        }

        Canceller canceller;
        Emphasis heard, echo;
        Subtractor subtractor;
        bool sounded = false, running = false;
    };

    // Broken samples are dropped, since one would stay in the filter for good.
    static Pair mid_side(float left, float right) {
        if (!(std::abs(left) + std::abs(right) < 1e3f)) return {};
        return {(left + right) / 2, (left - right) / 2};
    }

    // Returns the echo to subtract from the frame that came a lookahead before this one.
    Pair next(Pair heard, Pair played) {
        Pair emphasised{}, echo{};
        for (size_t c = 0; c < 2; ++c) {
            references_[c].push(played[c] = played_[c].apply(played[c]));
            emphasised[c] = channels_[c].heard.apply(heard[c]);
            if (!found_ || frame_ < references_[c].early_frames()) continue;
            const float late = references_[c].read_late(frame_);
            for (Channel& channel : channels_) {
                if (channel.running && late != 0) channel.canceller.add_late(c, frame_, late);
            }
        }
        finder_.push(emphasised[0], played[0]);
        for (size_t c = 0; c < 2; ++c) {
            Channel& channel = channels_[c];
            channel.sounded |= heard[c] != 0;
            if (!channel.running) continue;
            const float predicted = channel.echo.undo(channel.canceller.echo_in(frame_, emphasised[c]));
            echo[c] = channel.subtractor.amount(heard[c], predicted);
        }
        if (++frame_ == fft_.block) next_block();
        return echo;
    }

    void next_block() {
        frame_ = 0;
        const double drift_us = found_ ? drift_.step(learn()) : 0;
        if (const auto delay = finder_.take_delay(); delay && (!found_ || should_move_to(*delay)))
            align(*delay);
        if (!found_) return;
        const double next = within_reach(delay_ + drift_us * 1e-6 * rate_);
        for (Reference& reference : references_) reference.begin_block(delay_, next - delay_);
        delay_ = next;
        for (Channel& channel : channels_) {
            if (channel.running && !channel.sounded) channel.reset();
            channel.running = std::exchange(channel.sounded, false);
            if (channel.running) channel.canceller.begin_block(references_);
        }
        const bool helping = channels_[0].running && channels_[0].subtractor.helping();
        gauges_[0] = helping ? channels_[0].canceller.benefit_db() : 0;
        gauges_[1] = helping ? static_cast<float>(1000 * (delay_ + lead_in_) / rate_) : 0;
        gauges_[2] = helping ? static_cast<float>(drift_.ppm()) : 0;
    }

    Fit learn() {
        for (Reference& reference : references_) reference.end_block();
        if (refilling_ > 0) {
            --refilling_;
            return {};
        }
        std::array<Fit, 2> lags{};
        for (size_t c = 0; c < 2; ++c) {
            if (!channels_[c].running) continue;
            lags[c] = channels_[c].canceller.learn(references_);
            channels_[c].subtractor.judge(channels_[c].canceller.benefit_db());
        }
        if (channels_[0].canceller.take_changed()) drift_.restart();
        return lags[0];
    }

    // Music that repeats can mislead the finder, so a filter that works is moved only if it agrees.
    bool should_move_to(double delay) const {
        const Canceller& canceller = channels_[0].canceller;
        const double moved_s = std::abs(delay - delay_ - lead_in_) / rate_;
        if (moved_s < kSameDelaySeconds || refilling_ > 0) return false;
        if (canceller.benefit_db() < kWorkingDb) return true;
        const double block = (delay - delay_) / static_cast<double>(fft_.block) - 0.5;
        return moved_s > kWastedTailSeconds &&
               std::abs(block - static_cast<double>(canceller.direct_sound_block())) < 1.5;
    }

    // Starts the filter just before an echo at this delay.
    void align(double delay) {
        found_ = true;
        delay_ = within_reach(delay - kLeadInSeconds * rate_);
        lead_in_ = delay - delay_;
        refilling_ = partitions_ / 2;
        drift_.restart();
        for (Channel& channel : channels_) channel.canceller.relearn();
    }

    double within_reach(double delay) const {
        return std::clamp(delay, Reference::kShortestDelay, static_cast<double>(longest_));
    }

    uint32_t rate_;
    BlockFft fft_;
    size_t partitions_, longest_, frame_ = 0;
    size_t refilling_ = 0;  // Blocks until the reference's history is whole enough to learn from.
    uint32_t lookahead_;
    std::array<History, 2> microphone_;  // Left and right, waiting for the subtractors.
    DelayFinder finder_;
    DriftTracker drift_;
    References references_;
    std::array<Emphasis, 2> played_;
    std::array<Channel, 2> channels_;
    bool found_ = false;
    double delay_ = 0, lead_in_ = 0;  // Of the reference, and from there to the direct sound, in frames.
    std::array<Gauge, 3> gauges_{};
};

}  // namespace
}  // namespace dp::echo

dp_node* dp_echo_canceller_new(uint32_t rate) { return new dp::echo::EchoCanceller(rate); }
