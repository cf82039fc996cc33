// A second-order filter in trapezoidal state-variable form, which stays quiet while it is retuned.
#include "dsp/ramp.h"
#include "dsp/units.h"
#include "node.h"

namespace dp {
namespace {

class Svf : public dp_node {
public:
    explicit Svf(uint32_t rate) : ramp_(frames_in(0.02, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        set_target(args_of<dp_svf_args>(op));
        for (uint32_t i = 0; i < slice.frames; ++i) {
            if (g_.moving() || k_.moving()) tune(g_.next(), k_.next());
            const double dry = dry_.next(), band_share = band_.next(), low_share = low_.next(),
                         g = g_.value();
            for (int side = 0; side < 2; ++side) {
                State& state = state_[side];
                const double in = op.bus->channel[side][i];
                const double band = scale_ * (state.band + g * (in - state.low));
                const double low = state.low + g * band;
                state = {2 * band - state.band, 2 * low - state.low};
                op.bus->channel[side][i] = static_cast<float>(dry * in + band_share * band + low_share * low);
            }
        }
    }

    void reset() override {
        state_[0] = state_[1] = {};
        started_ = false;
    }

private:
    struct State {
        double band, low;
    };

    void set_target(const dp_svf_args& args) {
        const uint32_t frames = started_ ? ramp_ : 0;
        started_ = true;
        g_.set_target(args.g, frames);
        k_.set_target(args.k, frames);
        dry_.set_target(args.dry, frames);
        band_.set_target(args.band, frames);
        low_.set_target(args.low, frames);
        tune(g_.value(), k_.value());
    }

    void tune(double g, double k) { scale_ = 1 / (1 + g * (g + k)); }

    const uint32_t ramp_;
    Ramp g_, k_, dry_, band_, low_;
    double scale_ = 1;
    State state_[2] = {};
    bool started_ = false;
};

}  // namespace
}  // namespace dp

dp_node* dp_svf_new(uint32_t rate) { return new dp::Svf(rate); }
