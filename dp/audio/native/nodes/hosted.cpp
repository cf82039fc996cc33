// Runs a plugin in another process, and bypasses it smoothly when it fails.
#include "channel.h"
#include "dsp/history.h"
#include "dsp/ramp.h"
#include "dsp/units.h"
#include "node.h"
#include "ring.h"

namespace dp {
namespace {

constexpr double kShareOfBlock = 0.8, kLeastShareOfBlock = 0.25, kPatienceS = 20;
constexpr float kLoudestAnswer = 1000;

class Hosted : public dp_node {
public:
    explicit Hosted(uint32_t rate)
        : rate_(rate), ramp_(frames_in(0.01, rate)), step_decay_(1 - smoothing(0.002, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_hosted_args>(op);
        if (!args.collect) return ask(args, *op.bus, slice);
        dp_bus wet;
        const bool answered =
            asked_now_ && await(args, slice) && take_answer(*args.channel, wet, slice.frames);
        if (!answered) on_time_for_ = 0;
        blend(args, *op.bus, answered ? &wet : nullptr, slice.frames);
    }

    void reset() override {
        for (History& side : dry_) side.fill(0);
        last_ = step_ = {};
        fresh_ = true;
    }

    float gauge(uint32_t index) override { return gauges_[index % gauges_.size()]; }

private:
    enum { kOverdue, kLate, kBroken, kHeard };

    void ask(const dp_hosted_args& args, const dp_bus& bus, const Slice& slice) {
        if (args.generation != generation_) {
            generation_ = args.generation;
            request_ = 0;
            broken_ = false;
        }
        const bool busy = args.channel && args.channel->answered.count() != request_;
        overdue_ = busy ? overdue_ + slice.frames : 0;
        gauges_[kOverdue] = static_cast<float>(overdue_) / static_cast<float>(rate_);
        asked_now_ = args.channel && !busy && !broken_;
        if (!asked_now_) return;
        Mailbox& mailbox = args.channel->mailbox;
        for (int side = 0; side < 2; ++side)
            std::copy_n(bus.channel[side], slice.frames, mailbox.audio.channel[side]);
        mailbox.frames = slice.frames;
        args.channel->asked.signal(++request_);
    }

    // Waits for the plugin's answer, and returns false if it is late.
    // The plugin may use most of the callback's time, and gets a minimum even if others used that up.
    bool await(const dp_hosted_args& args, const Slice& slice) {
        Event& answered = args.channel->answered;
        double now = seconds_now();
        const double shared_end = slice.timing.now + kShareOfBlock * slice.block / rate_;
        const double own_end = now + (args.offline ? kPatienceS : kLeastShareOfBlock * slice.frames / rate_);
        for (uint32_t seen; (seen = answered.count()) != request_; now = seconds_now()) {
            const double left = std::max(shared_end, own_end) - now;
            if (left <= 0) {
                gauges_[kLate] = gauges_[kLate] + 1;
                return false;
            }
            answered.wait(seen, left);
        }
        return true;
    }

    bool take_answer(const dp_channel& channel, dp_bus& wet, uint32_t frames) {
        for (int side = 0; side < 2; ++side) {
            std::copy_n(channel.mailbox.audio.channel[side], frames, wet.channel[side]);
            for (uint32_t i = 0; i < frames; ++i)
                broken_ |= !(std::abs(wet.channel[side][i]) < kLoudestAnswer);
        }
        if (broken_) gauges_[kBroken] = gauges_[kBroken] + 1;
        return !broken_;
    }

    void blend(const dp_hosted_args& args, dp_bus& bus, const dp_bus* wet, uint32_t frames) {
        const uint32_t latency = std::min<uint32_t>(args.latency, DP_LONGEST_PLUGIN_LATENCY);
        const bool dropped = !wet && wet_share_.value() > 0;
        if (!wet || fresh_) wet_share_.jump(wet ? 1 : 0);
        // After a missed block, bypass the plugin until it has flushed its old audio and met its deadlines
        // for a while.
        if (wet && (on_time_for_ = std::min(on_time_for_ + frames, UINT32_MAX / 2)) > latency + 4 * ramp_) {
            wet_share_.set_target(1, ramp_);
        }
        dry_gain_.set_target(args.silence_if_skipped ? 0 : std::min(1.0f, std::sqrt(level_ratio_)),
                             fresh_ ? 0 : ramp_);
        fresh_ = false;

        float dry_energy = 0, wet_energy = 0;
        for (uint32_t i = 0; i < frames; ++i) {
            const float share = wet_share_.next(), dry_gain = dry_gain_.next();
            for (int side = 0; side < 2; ++side) {
                dry_[side].push(bus.channel[side][i]);
                const float dry = dry_[side].at(latency), processed = wet ? wet->channel[side][i] : 0;
                const float mixed = processed * share + dry * dry_gain * (1 - share);
                // The plugin's output has stopped, so decay from its last sample to avoid a click.
                if (dropped && i == 0) step_[side] = last_[side] - mixed;
                step_[side] *= step_decay_;
                bus.channel[side][i] = last_[side] = mixed + step_[side];
                dry_energy += dry * dry;
                wet_energy += processed * processed;
            }
        }
        follow_level(wet ? wet_energy : -1, dry_energy, frames);
        gauges_[kHeard] = wet_share_.value();
    }

    // Tracks how much the plugin turns the voice down, so that skipping it is no jump in level. The dry voice
    // starts at that level and rises by 3 dB a second. `wet_energy` is -1 while there is no answer.
    void follow_level(float wet_energy, float dry_energy, uint32_t frames) {
        const float seconds = static_cast<float>(frames) / static_cast<float>(rate_);
        if (wet_energy < 0) {
            level_ratio_ = std::clamp(level_ratio_ * (1 + 0.7f * seconds), 1e-4f, 1.0f);
        } else if (dry_energy > 1e-7f * static_cast<float>(frames)) {
            dry_level_ += dry_energy - dry_level_ * seconds;
            wet_level_ += wet_energy - wet_level_ * seconds;
            level_ratio_ = wet_level_ / dry_level_;
        }
    }

    const uint32_t rate_, ramp_;
    const float step_decay_;
    std::array<History, 2> dry_{History(DP_LONGEST_PLUGIN_LATENCY + 1),
                                History(DP_LONGEST_PLUGIN_LATENCY + 1)};
    std::array<float, 2> last_{}, step_{};
    Ramp wet_share_, dry_gain_;
    float dry_level_ = 0, wet_level_ = 0, level_ratio_ = 1;
    uint32_t generation_ = 0, request_ = 0, on_time_for_ = 0;
    uint64_t overdue_ = 0;
    bool asked_now_ = false, broken_ = false, fresh_ = true;
    std::array<Gauge, 4> gauges_{};
};

}  // namespace
}  // namespace dp

dp_node* dp_hosted_new(uint32_t rate) { return new dp::Hosted(rate); }
