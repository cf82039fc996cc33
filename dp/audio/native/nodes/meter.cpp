// Peak and average level of a bus.
#include <algorithm>

#include "dsp/units.h"
#include "node.h"

namespace dp {
namespace {

class Meter : public dp_node {
public:
    explicit Meter(uint32_t rate) : smoothing_(smoothing(0.06, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        float peak = 0, energy = 0;
        for (const float* channel : op.bus->channel) {
            for (uint32_t i = 0; i < slice.frames; ++i) {
                peak = std::max(peak, std::abs(channel[i]));
                energy += channel[i] * channel[i];
            }
        }
        if (peak > peak_) peak_ = peak;
        mean_square_ =
            mean_square_ + smoothing_ * (energy / 2 - static_cast<float>(slice.frames) * mean_square_);
    }

    float gauge(uint32_t index) override { return index == 0 ? peak_.exchange(0) : mean_square_.load(); }

private:
    const float smoothing_;
    Gauge peak_{0}, mean_square_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_meter_new(uint32_t rate) { return new dp::Meter(rate); }
