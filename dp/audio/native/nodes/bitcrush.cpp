// Fewer bits and fewer samples, with no dither or filter: the noise and aliasing are the effect.
#include "dsp/easing.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Bitcrush : public dp_node {
public:
    explicit Bitcrush(uint32_t rate) : easing_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_bitcrush_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        step_.set_target(args.step, ramp);
        hold_frames_.set_target(args.hold_frames, ramp);
        mix_.set_target(args.mix, ramp);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            const double step = step_.next(), hold_frames = hold_frames_.next();
            const float mix = mix_.next();
            const bool due = frames_left_ <= 0;
            frames_left_ += due ? hold_frames - 1 : -1;
            for (int side = 0; side < 2; ++side) {
                float& sample = op.bus->channel[side][i];
                if (due) held_[side] = static_cast<float>(step * std::rint(sample / step));
                sample = blend(sample, held_[side], mix);
            }
        }
    }

    void reset() override {
        easing_.restart();
        held_[0] = held_[1] = 0;
        frames_left_ = 0;
    }

private:
    Easing easing_;
    Glide step_, hold_frames_;
    Ramp mix_;
    float held_[2] = {};
    double frames_left_ = 0;
};

}  // namespace
}  // namespace dp

dp_node* dp_bitcrush_new(uint32_t rate) { return new dp::Bitcrush(rate); }
