// A resonant low-pass. All three slopes run all the time, so that a change of slope is a crossfade.
#include "dsp/poles.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class LowPass : public dp_node {
public:
    explicit LowPass(uint32_t rate) : easing_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_low_pass_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        g_.set_target(args.g, ramp);
        resonance_.set_target(args.resonance, ramp);
        one_share_.set_target(args.poles == 1 ? 1 : 0, ramp);
        four_share_.set_target(args.poles == 4 ? 1 : 0, ramp);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            const double g = g_.next(), resonance = resonance_.next(), one_pole_gain = g / (1 + g);
            const double one_share = one_share_.next(), four_share = four_share_.next();
            const TwoPole::Tuning single(g, kButterworthDamping / resonance);
            const TwoPole::Tuning first(g, kFirstDamping), second(g, kSecondDamping / resonance);
            for (int side = 0; side < 2; ++side) {
                float& sample = op.bus->channel[side][i];
                Filters& filters = filters_[side];
                const double one = filters.one_pole + one_pole_gain * (sample - filters.one_pole);
                filters.one_pole = 2 * one - filters.one_pole;
                const double two = filters.single.process(sample, single).low;
                const double four =
                    filters.second.process(filters.first.process(sample, first).low, second).low;
                sample = static_cast<float>(two + one_share * (one - two) + four_share * (four - two));
            }
        }
    }

    void reset() override {
        easing_.restart();
        filters_[0] = filters_[1] = {};
    }

private:
    // The two sections of a fourth-order Butterworth: 2 cos(pi / 8) and 2 cos(3 pi / 8).
    static constexpr double kFirstDamping = 1.8477590650225735, kSecondDamping = 0.7653668647301797;

    struct Filters {
        double one_pole = 0;
        TwoPole single, first, second;
    };

    Easing easing_;
    Glide g_, resonance_;
    Ramp one_share_, four_share_;
    Filters filters_[2];
};

}  // namespace
}  // namespace dp

dp_node* dp_low_pass_new(uint32_t rate) { return new dp::LowPass(rate); }
