// A feedback delay whose repeats grow duller.
#include "dsp/delay_line.h"
#include "dsp/poles.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Echo : public dp_node {
public:
    explicit Echo(uint32_t rate) : easing_(rate), delay_(kLongestSeconds, rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_echo_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        delay_.set_target(args.time_s);
        feedback_.set_target(args.feedback, ramp);
        damping_.set_target(args.damping, ramp);
        mix_.set_target(args.mix, ramp);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            const float feedback = feedback_.next(), damping = damping_.next(), mix = mix_.next();
            float fed[2];
            for (int side = 0; side < 2; ++side) {
                float& sample = op.bus->channel[side][i];
                const float repeat = delay_.read(side);
                fed[side] = sample + feedback * dampers_[side].process(repeat, damping);
                sample = blend(sample, repeat, mix);
            }
            delay_.push(fed[0], fed[1]);
        }
    }

    void reset() override {
        easing_.restart();
        delay_.reset();
        dampers_[0] = dampers_[1] = {};
    }

private:
    static constexpr double kLongestSeconds = 2;

    Easing easing_;
    FadingDelay delay_;
    Damper dampers_[2];
    Ramp feedback_, damping_, mix_;
};

}  // namespace
}  // namespace dp

dp_node* dp_echo_new(uint32_t rate) { return new dp::Echo(rate); }
