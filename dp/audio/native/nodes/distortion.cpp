// Symmetric soft clipping.
#include "dsp/easing.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Distortion : public dp_node {
public:
    explicit Distortion(uint32_t rate) : easing_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_distortion_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        drive_.set_target(args.drive, ramp);
        level_.set_target(args.level, ramp);
        mix_.set_target(args.mix, ramp);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            const auto drive = static_cast<float>(drive_.next()), level = static_cast<float>(level_.next());
            const float mix = mix_.next();
            for (auto& channel : op.bus->channel) {
                channel[i] = blend(channel[i], level * std::tanh(drive * channel[i]), mix);
            }
        }
    }

    void reset() override { easing_.restart(); }

private:
    Easing easing_;
    Glide drive_, level_;
    Ramp mix_;
};

}  // namespace
}  // namespace dp

dp_node* dp_distortion_new(uint32_t rate) { return new dp::Distortion(rate); }
