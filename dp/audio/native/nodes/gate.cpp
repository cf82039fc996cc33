// A noise gate with hysteresis and hold, and one gain for both sides.
#include <algorithm>

#include "dsp/easing.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class NoiseGate : public dp_node {
public:
    explicit NoiseGate(uint32_t rate)
        : rate_(rate), fall_(1 - smoothing(kPeakSeconds, rate)), easing_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_gate_args>(op);
        floor_.set_target(args.floor, easing_.begin_slice());
        const uint32_t hold = frames_in(args.hold_s, rate_);
        const double opening = 1.0 / rate_ / args.attack_s, closing = 1.0 / rate_ / args.release_s;
        float gain = 1;
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            peak_ = std::max(peak_ * fall_, std::max(std::abs(left), std::abs(right)));
            if (peak_ > (open_for_ ? args.close_below : args.open_above)) {
                open_for_ = hold + 1;
            } else if (open_for_) {
                --open_for_;
            }
            openness_ = std::clamp(openness_ + (open_for_ ? opening : -closing), 0.0, 1.0);
            gain = blend(floor_.next(), 1, s_curve(static_cast<float>(openness_)));
            left *= gain;
            right *= gain;
        }
        reduction_db_ = std::abs(power_to_db(gain * gain));
    }

    void reset() override {
        easing_.restart();
        openness_ = peak_ = 0;
        open_for_ = 0;
    }

    float gauge(uint32_t /*index*/) override { return reduction_db_; }

private:
    static constexpr double kPeakSeconds = 0.01;  // Bridges the zero crossings of a low voice.

    const uint32_t rate_;
    const float fall_;
    Easing easing_;
    Ramp floor_;
    float peak_ = 0;
    double openness_ = 0;
    uint32_t open_for_ = 0;
    Gauge reduction_db_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_gate_new(uint32_t rate) { return new dp::NoiseGate(rate); }
