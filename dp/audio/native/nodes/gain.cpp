// A ramped gain that doubles as a mute.
#include "dsp/ramp.h"
#include "node.h"

namespace dp {
namespace {

class Gain : public dp_node {
public:
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_gain_args>(op);
        float *left = op.bus->channel[0], *right = op.bus->channel[1];
        uint32_t i = 0;
        for (; i < slice.frames && (gain_.moving() || gain_.value() != args.gain); ++i) {
            steer(args);
            const float gain = gain_.next();
            left[i] *= gain;
            right[i] *= gain;
        }
        for (const float gain = gain_.value(); i < slice.frames; ++i) {
            left[i] *= gain;
            right[i] *= gain;
        }
        if (args.gain == 0) held_ = 0;
    }

    void reset() override {
        gain_.jump(0);
        held_ = 0;
    }

private:
    // A mute always completes: it fades to silence, then holds until the audio in flight has passed.
    void steer(const dp_gain_args& args) {
        if (gain_.target() == 0 && (gain_.moving() || held_++ < args.hold)) return;
        gain_.set_target(args.gain, args.ramp);
        held_ = 0;
    }

    Ramp gain_;
    uint32_t held_ = 0;
};

}  // namespace
}  // namespace dp

dp_node* dp_gain_new(uint32_t /*rate*/) { return new dp::Gain; }
