// Runs independent branches.
// Every few seconds it times them with and without worker threads, and keeps the faster way.
#include "ring.h"
#include "worker_pool.h"

namespace dp {
namespace {

class Parallel : public dp_node {
public:
    explicit Parallel(uint32_t rate) : rate_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_parallel_args>(op);
        if (args.sharing != DP_SHARE_IF_FASTER || !args.worker_pool->is_realtime()) {
            helped_ = args.sharing == DP_SHARE_ALWAYS;
            return play(args, slice, helped_ > 0);
        }
        const uint32_t step = slices_++ % kRound, trial = step / kTrial;
        if (step == 0) alone_ = shared_ = {};
        if (step == 2 * kTrial) decide();
        if (trial > 1 || pressed_) return time(args, slice, helped_ > 0);
        time(args, slice, trial == 1 && alone_.load() > kWorthSharing);
    }

    float gauge(uint32_t /*index*/) override { return helped_; }

private:
    static constexpr uint32_t kTrial = 32, kRound = 1024;  // In slices.
    static constexpr double kWorthSharing = 0.1, kTooLongAlone = 0.3, kMeasurablyFaster = 0.85;

    struct Timing {
        double busy_s = 0, audio_s = 0;
        double load() const { return audio_s > 0 ? busy_s / audio_s : 0; }
    };

    static void play(const dp_parallel_args& args, const Slice& slice, bool shared) {
        if (shared) return args.worker_pool->run(args.branches, args.count, slice);
        for (uint32_t n = 0; n < args.count; ++n) dp::run(args.branches[n], slice);
    }

    void time(const dp_parallel_args& args, const Slice& slice, bool shared) {
        const double started = seconds_now();
        play(args, slice, shared);
        Timing& timing = shared ? shared_ : alone_;
        timing.busy_s += seconds_now() - started;
        timing.audio_s += static_cast<double>(slice.frames) / rate_;
    }

    void decide() {
        if (!pressed_) helped_ = shared_.audio_s > 0 && shared_.load() < kMeasurablyFaster * alone_.load();
        // At this load, a trial without the workers could itself cause a dropout, so stop the trials.
        pressed_ = helped_ > 0 && shared_.load() > kTooLongAlone;
    }

    const uint32_t rate_;
    uint32_t slices_ = 0;
    Timing alone_, shared_;
    bool pressed_ = false;
    Gauge helped_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_parallel_new(uint32_t rate) { return new dp::Parallel(rate); }
