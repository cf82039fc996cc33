// A delay that a sine sweeps: a chorus when it is long, and a flanger when it is short and fed back.
#include "dsp/delay_line.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Chorus : public dp_node {
public:
    explicit Chorus(uint32_t rate)
        : rate_(rate),
          easing_(rate),
          lines_{DelayLine(frames_in(kLongestSeconds, rate)), DelayLine(frames_in(kLongestSeconds, rate))} {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_chorus_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        delay_.set_target(args.delay_s * rate_, ramp * kSweepSlowness);
        depth_.set_target(args.depth, ramp * kSweepSlowness);
        lead_.set_target(args.lead_turns, ramp * kSweepSlowness);
        feedback_.set_target(args.feedback, ramp);
        mix_.set_target(args.mix, ramp);
        const double turns_per_frame = args.rate_hz / rate_;
        for (uint32_t i = 0; i < slice.frames; ++i) {
            const double delay = delay_.next(), depth = depth_.next();
            const double turns[2] = {turns_, turns_ + lead_.next()};
            const float feedback = feedback_.next(), mix = mix_.next();
            // Compensates for the power that feedback adds.
            const float fed = std::sqrt(1 - feedback * feedback);
            for (int side = 0; side < 2; ++side) {
                float& sample = op.bus->channel[side][i];
                const double swing = depth * std::sin(2 * kPi * turns[side]);
                const float wet = lines_[side].read_between(delay * (1 + swing));
                lines_[side].push(fed * sample + feedback * wet);
                sample = blend(sample, wet, mix);
            }
            turns_ += turns_per_frame;
            if (turns_ >= 1) turns_ -= 1;
        }
    }

    void reset() override {
        easing_.restart();
        for (DelayLine& line : lines_) line.reset();
        turns_ = 0;
    }

private:
    static constexpr double kLongestSeconds = 0.061;
    static constexpr uint32_t kSweepSlowness = 15;  // Moving the delay bends the pitch, so it moves slowly.

    const double rate_;
    Easing easing_;
    DelayLine lines_[2];
    Glide delay_;
    Ramp depth_, lead_, feedback_, mix_;
    double turns_ = 0;
};

}  // namespace
}  // namespace dp

dp_node* dp_chorus_new(uint32_t rate) { return new dp::Chorus(rate); }
