// An effect that a held key brings in and sweeps.
#include <algorithm>
#include <cstring>

#include "dsp/easing.h"
#include "keys.h"
#include "node.h"

namespace dp {
namespace {

class Hold : public dp_node {
public:
    explicit Hold(uint32_t rate)
        : attack_(frames_in(0.005, rate)),
          cut_(frames_in(0.003, rate)),
          lead_(frames_in(kEasingSeconds, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_hold_args>(op);
        const bool down = args.key->down && !args.closed;
        if (down && (presses_ != args.key->presses || idle())) press(args);
        if (args.closed && !std::exchange(closing_, true))
            wet_.jump(wet_.value());  // Forces a new ramp to the next target.
        wet_.set_target(down, down ? attack_ : args.closed ? cut_ : args.release);
        for (uint32_t done = 0; done < slice.frames && !idle();) {
            if (hop_left_ == 0) begin_hop(args, down);
            const uint32_t frames = std::min(hop_left_, slice.frames - done);
            play(args, *op.bus, done, frames);
            hop_left_ -= frames;
            done += frames;
        }
        depth_ =
            wet_.value() * std::min(1.0f, static_cast<float>(held_for_) / static_cast<float>(args.sweep));
    }

    void reset() override { wet_.jump(0); }
    float gauge(uint32_t /*index*/) override { return depth_; }

private:
    static constexpr uint32_t kHopFrames = 32;

    bool idle() const { return wet_.value() == 0 && !wet_.moving(); }

    void press(const dp_hold_args& args) {
        if (idle()) {
            args.effect->reset();
            wet_.jump(1);
            feed_.jump(0);
            feed_.set_target(1, attack_);
            fresh_ = true;
        }
        presses_ = args.key->presses;
        held_for_ = std::min(args.sweep, args.key->held_for);  // Not 0 if the effect was changed mid-hold.
        hop_left_ = 0;
    }

    // The effect ramps to new arguments over `lead_` frames, so read the table that far ahead.
    void begin_hop(const dp_hold_args& args, bool down) {
        hop_left_ = kHopFrames;
        if (!down) return;
        const uint32_t at = std::min(args.sweep, held_for_ ? held_for_ + lead_ : 0);
        const double place = static_cast<double>(at) / args.sweep * (args.rows - 1);
        const uint32_t row = std::min(static_cast<uint32_t>(place), args.rows - 2);
        const float *from = args.table + row * args.words, *to = from + args.words;
        std::memcpy(arguments_, from, args.words * sizeof(float));
        for (uint32_t word = 0; word < args.words; ++word) {
            // Integer arguments are the same in every row, and must not be interpolated as floats.
            if (from[word] != to[word])
                arguments_[word] = blend(from[word], to[word], static_cast<float>(place - row));
        }
        const float amount =
            args.wet[row] + (args.wet[row + 1] - args.wet[row]) * static_cast<float>(place - row);
        std::exchange(fresh_, false) ? amount_.jump(amount) : amount_.set_target(amount, lead_);
        held_for_ = std::min(args.sweep, held_for_ + kHopFrames);
    }

    // Runs the effect and mixes it in. Its input is faded in, or a delay inside it would start with a step.
    void play(const dp_hold_args& args, dp_bus& bus, uint32_t start, uint32_t frames) {
        dp_bus wet;
        float fed[kHopFrames];
        for (uint32_t i = 0; i < frames; ++i) {
            fed[i] = s_curve(feed_.next());
            for (int side = 0; side < 2; ++side) wet.channel[side][i] = fed[i] * bus.channel[side][start + i];
        }
        args.effect->run({args.effect, arguments_, &wet, nullptr, 0},
                         {frames, nullptr, nullptr, 0, 0, 0, frames, {}, nullptr});
        for (uint32_t i = 0; i < frames; ++i) {
            const float share = s_curve(wet_.next()) * amount_.next();
            for (int side = 0; side < 2; ++side) {
                float& sample = bus.channel[side][start + i];
                sample = blend(sample, (1 - fed[i]) * sample + wet.channel[side][i], share);
            }
        }
    }

    const uint32_t attack_, cut_, lead_;
    Ramp feed_, wet_, amount_;  // The input's fade in, the output's fade out, and the swept wet share.
    float arguments_[DP_MOST_HOLD_WORDS] = {};
    uint32_t presses_ = 0, held_for_ = 0, hop_left_ = 0;
    bool closing_ = false, fresh_ = false;
    Gauge depth_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_hold_new(uint32_t rate) { return new dp::Hold(rate); }
