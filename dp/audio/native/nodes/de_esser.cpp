// A high shelf that dips while the treble is loud, and is flat otherwise.
#include "dsp/compression.h"
#include "dsp/poles.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class DeEsser : public dp_node {
public:
    explicit DeEsser(uint32_t rate) : easing_(rate), compression_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_de_esser_args>(op);
        g_.set_target(args.g, easing_.begin_slice());
        compression_.set_target({args.threshold_db, kRatio, kKneeDb, args.range_db, kAttackS, kReleaseS, 0});
        double loudest = 0;
        for (uint32_t i = 0; i < slice.frames; ++i) {
            const TwoPole::Tuning tuning(g_.next(), kButterworthDamping);
            const double high_gain = compression_.gain(0), band_gain = std::sqrt(high_gain);
            double peak = 0;
            for (int side = 0; side < 2; ++side) {
                float& sample = op.bus->channel[side][i];
                const auto [low, band, high] = filters_[side].process(sample, tuning);
                sample = static_cast<float>(low + band_gain * band + high_gain * high);
                peak = std::max(peak, std::abs(high));
            }
            compression_.advance(1, static_cast<float>(peak));
            loudest = std::max(loudest, peak);
        }
        if (loudest > treble_peak_) treble_peak_ = static_cast<float>(loudest);
        reduction_db_ = compression_.reduction_db();
    }

    void reset() override {
        easing_.restart();
        compression_.reset();
        filters_[0] = filters_[1] = {};
    }

    float gauge(uint32_t index) override {
        return index == 0 ? reduction_db_.load() : 2 * power_to_db(treble_peak_.exchange(0));
    }

private:
    static constexpr float kRatio = 4, kKneeDb = 6, kAttackS = 0.001f, kReleaseS = 0.04f;

    Easing easing_;
    Compression compression_;
    Glide g_;
    TwoPole filters_[2];
    Gauge reduction_db_{0}, treble_peak_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_de_esser_new(uint32_t rate) { return new dp::DeEsser(rate); }
