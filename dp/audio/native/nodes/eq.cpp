// A cascade of state-variable filters, cheap enough to put on every track of a mixer.
#include <algorithm>

#include "dsp/easing.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

// A value for each side, which compilers keep in one vector register.
struct alignas(16) BothSides {
    double left, right;

    BothSides operator+(BothSides other) const { return {left + other.left, right + other.right}; }
    BothSides operator-(BothSides other) const { return {left - other.left, right - other.right}; }
    BothSides operator*(BothSides other) const { return {left * other.left, right * other.right}; }
};

// One band: a TwoPole and its output mix, multiplied out so that no product waits for another.
class EqBand {
public:
    void set_target(const dp_eq_band& args, uint32_t frames) {
        const uint32_t hops = frames / kHopFrames;
        if (hops == 0) {
            hop_left_ = 0;
            set_target_gains(args, 0);
        }
        if (hops == 0 || flat()) {
            // The band is not audible yet, so it can jump to its new frequency.
            state_ = {};
            g_.set_target(args.g, 0);
            k_.set_target(args.k, 0);
            weights_ = next_weights();
        }
        g_.set_target(args.g, hops);
        k_.set_target(args.k, hops);
        set_target_gains(args, hops);
    }

    bool flat() const {
        return !hop_left_ && !gains_moving() && low_.value() == 1 && band_.value() == 1 && high_.value() == 1;
    }

    void process(BothSides* frames, uint32_t length) {
        uint32_t done = 0;
        while (done < length && moving()) done += process_hop(frames + done, length - done);
        // Local copies stay in registers, where members would be reloaded after each frame is stored.
        const Weights weights = weights_;
        State state = state_;
        for (; done < length; ++done) frames[done] = state.filter(frames[done], weights);
        state_ = state;
    }

private:
    static constexpr uint32_t kHopFrames = 16, kWeights = 6;
    using Weights = std::array<BothSides, kWeights>;

    struct State {
        BothSides band, low;

        BothSides filter(BothSides in, const Weights& weights) {
            const auto& [band_kept, coupling, low_fed, out_of_input, out_of_band, out_of_low] = weights;
            const BothSides out = out_of_band * band + out_of_low * low + out_of_input * in, rest = in - low;
            *this = {band_kept * band + coupling * rest, low + coupling * band + low_fed * rest};
            return out;
        }
    };

    static BothSides both(double value) { return {value, value}; }
    bool gains_moving() const { return low_.moving() || band_.moving() || high_.moving(); }

    bool moving() const { return hop_left_ || gains_moving() || ((g_.moving() || k_.moving()) && !flat()); }

    // Filters up to one hop while the band is moving, with interpolated weights. Returns the frames done.
    uint32_t process_hop(BothSides* frames, uint32_t length) {
        if (hop_left_ == 0) {
            hop_left_ = kHopFrames;
            target_ = next_weights();
            for (uint32_t n = 0; n < kWeights; ++n)
                slope_[n] = (target_[n] - weights_[n]) * both(1.0 / kHopFrames);
        }
        const uint32_t count = std::min(length, hop_left_);
        Weights weights = weights_;
        State state = state_;
        for (uint32_t i = 0; i < count; ++i) {
            for (uint32_t n = 0; n < kWeights; ++n) weights[n] = weights[n] + slope_[n];
            frames[i] = state.filter(frames[i], weights);
        }
        hop_left_ -= count;
        weights_ = hop_left_ ? weights : target_;
        state_ = state;
        return count;
    }

    void set_target_gains(const dp_eq_band& args, uint32_t hops) {
        low_.set_target(args.low, hops);
        band_.set_target(args.band, hops);
        high_.set_target(args.high, hops);
    }

    Weights next_weights() {
        const double g = g_.next(), k = k_.next(), high = high_.next();
        const double band = (band_.next() - high) * k, low = low_.next() - high;
        const double scale = 1 / (1 + g * (g + k)), through = (band + low * g) * scale;
        return {both(2 * scale - 1),      both(2 * g * scale), both(2 * g * g * scale),
                both(high + through * g), both(through),       both(low - through * g)};
    }

    State state_{};
    Weights weights_{}, target_{}, slope_{};
    Glide g_, k_, low_, band_, high_;
    uint32_t hop_left_ = 0;
};

class Equaliser : public dp_node {
public:
    explicit Equaliser(uint32_t rate) : easing_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_eq_args>(op);
        const uint32_t ramp = easing_.begin_slice();
        for (uint32_t band = 0; band < DP_EQ_BANDS; ++band) bands_[band].set_target(args.bands[band], ramp);
        if (std::all_of(bands_.begin(), bands_.end(), [](const EqBand& band) { return band.flat(); })) return;

        BothSides frames[DP_BUS_FRAMES];
        float *left = op.bus->channel[0], *right = op.bus->channel[1];
        for (uint32_t i = 0; i < slice.frames; ++i) frames[i] = {left[i], right[i]};
        for (EqBand& band : bands_) {
            if (!band.flat()) band.process(frames, slice.frames);
        }
        for (uint32_t i = 0; i < slice.frames; ++i) {
            left[i] = static_cast<float>(frames[i].left);
            right[i] = static_cast<float>(frames[i].right);
        }
    }

    // The bands clear their state when their next targets are set without a ramp.
    void reset() override { easing_.restart(); }

private:
    Easing easing_;
    std::array<EqBand, DP_EQ_BANDS> bands_;
};

}  // namespace
}  // namespace dp

dp_node* dp_eq_new(uint32_t rate) { return new dp::Equaliser(rate); }
