// Widens the stereo image, also of a mono voice, by changing the sides' difference. Their sum is untouched.
#include "dsp/delay_line.h"
#include "dsp/poles.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Widener : public dp_node {
public:
    explicit Widener(uint32_t rate)
        : easing_(rate),
          tuning_(std::tan(kPi * kCentredBelowHz / rate), kButterworthDamping),
          delay_(frames_in(kSpreadSeconds, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_widener_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        width_.set_target(args.width, ramp);
        spread_.set_target(args.spread, ramp);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            const float mid = (left + right) / 2;
            const float side = width_.next() * (left - right) / 2 + spread_.next() * delay_.oldest();
            delay_.push(static_cast<float>(high_pass_.process(mid, tuning_).high));
            left = mid + side;
            right = mid - side;
        }
    }

    void reset() override {
        easing_.restart();
        delay_.reset();
        high_pass_ = {};
    }

private:
    static constexpr double kCentredBelowHz = 300, kSpreadSeconds = 0.012;

    Easing easing_;
    const TwoPole::Tuning tuning_;
    TwoPole high_pass_;
    DelayLine delay_;
    Ramp width_, spread_;
};

}  // namespace
}  // namespace dp

dp_node* dp_widener_new(uint32_t rate) { return new dp::Widener(rate); }
