// A gain into the true-peak limiter.
#include "dsp/limiter.h"

#include "dsp/easing.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class PeakLimiter : public dp_node {
public:
    explicit PeakLimiter(uint32_t rate) : easing_(rate), limiter_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_limiter_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        gain_.set_target(args.gain, ramp);
        ceiling_.set_target(args.ceiling, ramp);
        float lowest = 1;
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            const auto gain = static_cast<float>(gain_.next());
            const auto ceiling = static_cast<float>(ceiling_.next());
            // Limiting at 1 and scaling afterwards keeps a falling ceiling from clipping what is in flight.
            left *= gain / ceiling;
            right *= gain / ceiling;
            lowest = std::min(lowest, limiter_.process(left, right, 1));
            left *= ceiling;
            right *= ceiling;
        }
        reduction_db_ = std::abs(power_to_db(lowest * lowest));
    }

    void reset() override {
        easing_.restart();
        limiter_.reset();
    }

    uint32_t latency() const override { return limiter_.latency(); }
    float gauge(uint32_t /*index*/) override { return reduction_db_; }

private:
    Easing easing_;
    Limiter limiter_;
    Glide gain_, ceiling_;
    Gauge reduction_db_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_limiter_new(uint32_t rate) { return new dp::PeakLimiter(rate); }
