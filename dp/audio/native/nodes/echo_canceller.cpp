// Acoustic echo cancellation. It only ever subtracts a filtered copy of the reference, and only while that
// makes the microphone quieter, so the voice itself passes through no filter.
#include "echo_canceller.h"

#include "dsp/echo/canceller.h"
#include "dsp/echo/delay_finder.h"
#include "dsp/ramp.h"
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

// Subtracts the predicted echo while that helps.
class Subtractor {
public:
    explicit Subtractor(uint32_t rate)
        : smoothing_(smoothing(0.008, rate)),
          release_(1 - smoothing(0.02, rate)),
          ramp_(frames_in(0.002, rate)) {}

    void judge(float benefit_db) { helping_ = benefit_db > (helping_ ? 0.0f : 1.0f); }

    // Returns how much of `echo` to take from `heard`.
    float amount(float heard, float echo) {
        heard_ += smoothing_ * (heard * heard - heard_);
        left_ += smoothing_ * ((heard - echo) * (heard - echo) - left_);
        // An echo that stops at once, as when a plug is pulled, would leave the prediction audible.
        louder_ = left_ > (louder_ ? 1.0f : kLouder) * heard_;
        share_.set_target(helping_ && !louder_ ? 1.0f : 0.0f, ramp_);
        return share_.next() * share_within_ceiling(heard, heard - echo) * echo;
    }

    bool helping() const { return helping_; }
    void reset() { heard_ = left_ = voice_peak_ = 0; }

private:
    static constexpr float kLouder = 3;   // In power. Taking an echo from a voice can add a little by chance.
    static constexpr float kCeiling = 3;  // In amplitude, over the voice's peak.

    // The averages take 20 ms to notice that an echo has stopped, so this acts on each sample meanwhile.
    // A voice is in the microphone both before and after subtracting. A wrong prediction is only there after.
    float share_within_ceiling(float heard, float left) {
        voice_peak_ = std::max(release_ * voice_peak_, std::min(std::abs(heard), std::abs(left)));
        const float ceiling = kCeiling * voice_peak_;
        if (std::abs(left) <= ceiling) return 1;
        const float ratio = ceiling / left;
        return ratio * ratio;
    }

    float smoothing_, release_, heard_ = 0, left_ = 0, voice_peak_ = 0;
    uint32_t ramp_;
    bool helping_ = false, louder_ = false;
    Ramp share_;
};

class EchoCanceller : public dp_node {
public:
    explicit EchoCanceller(uint32_t rate)
        : rate_(rate),
          fft_(rate),
          partitions_(frames_in(kLeadInSeconds + kTailSeconds, rate) / fft_.block + 1),
          longest_(frames_in(kLongestDelaySeconds, rate)),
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
            left -= echo[0] + echo[1];
            right -= echo[0] - echo[1];
        }
    }

    // The room, the delay and the drift stay learnt.
    void reset() override {
        finder_.reset();
        for (size_t c = 0; c < 2; ++c) {
            references_[c].reset();
            played_[c].reset();
            channels_[c].reset();
        }
        refilling_ = partitions_ + static_cast<size_t>(delay_) / fft_.block + 2;
    }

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

    // Returns the echo to subtract from this frame.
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
            channel.running = std::exchange(channel.sounded, false);
            channel.running ? channel.canceller.begin_block(references_) : channel.echo.reset();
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
