// The Safety Guard: a limiter with no delay and instant attack. Its output is finite and under the ceiling.
#include <algorithm>

#include "dsp/ramp.h"
#include "dsp/units.h"
#include "node.h"

namespace dp {
namespace {

class Guard : public dp_node {
public:
    explicit Guard(uint32_t rate) : ramp_(frames_in(0.01, rate)), release_(smoothing(0.05, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_guard_args>(op);
        ceiling_.set_target(args.ceiling, started_ ? ramp_ : 0);
        trim_.set_target(args.trim, started_ ? ramp_ : 0);
        started_ = true;

        float lowest = 1;
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            if (!std::isfinite(left)) left = 0;
            if (!std::isfinite(right)) right = 0;
            const float ceiling = ceiling_.next(), trim = trim_.next();
            const float peak = std::max(std::abs(left), std::abs(right));
            reduction_ -= reduction_ * release_;
            if (peak * (1 - reduction_) > ceiling) reduction_ = 1 - ceiling / peak;
            const float gain = 1 - reduction_;
            lowest = std::min(lowest, gain);
            left = std::clamp(left * gain, -ceiling, ceiling) * trim;
            right = std::clamp(right * gain, -ceiling, ceiling) * trim;
        }
        if (lowest < lowest_) lowest_ = lowest;
    }

    float gauge(uint32_t /*index*/) override { return lowest_.exchange(1); }

private:
    const uint32_t ramp_;
    const float release_;
    Ramp ceiling_, trim_;
    float reduction_ = 0;
    bool started_ = false;
    Gauge lowest_{1};
};

}  // namespace
}  // namespace dp

dp_node* dp_guard_new(uint32_t rate) { return new dp::Guard(rate); }
