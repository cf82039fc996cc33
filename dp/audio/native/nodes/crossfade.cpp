// One fade from the bus to another. The gains add up to at most one, so the sum is never louder than either.
#include "dsp/ramp.h"
#include "node.h"

namespace dp {
namespace {

class Crossfade : public dp_node {
public:
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_crossfade_args>(op);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            held_ < args.hold ? void(++held_) : share_.set_target(1, args.ramp);
            const float along = share_.next(), share = along * along * (3 - 2 * along);
            const float old_share = 1 - share;
            for (int side = 0; side < 2; ++side) {
                float& sample = op.bus->channel[side][i];
                sample =
                    sample * old_share + (op.other && share > 0 ? op.other->channel[side][i] * share : 0);
            }
        }
        finished_ = share_.value() == 1;
    }

    float gauge(uint32_t /*index*/) override { return finished_; }

private:
    Ramp share_;
    uint32_t held_ = 0;
    Gauge finished_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_crossfade_new(uint32_t /*rate*/) { return new dp::Crossfade; }
