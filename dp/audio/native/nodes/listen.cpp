// Adds a ring that runs on another clock to a bus.
#include "dsp/bridge.h"
#include "node.h"

namespace dp {
namespace {

class Listen : public dp_node {
public:
    explicit Listen(uint32_t rate) : rate_(rate) {}

    uint32_t attach(const void* memory, size_t bytes) {
        view_ = RingView::of(memory, bytes);
        if (!view_) return 0;
        const RingView view = *view_;
        bridge_.emplace(view, rate_);
        return view.rate;
    }

    void run(const dp_op& op, const Slice& slice) override {
        if (!bridge_) return;
        const auto& args = args_of<dp_listen_args>(op);
        if (slice.offset == 0) bridge_->begin(slice.timing, slice.block, {args.margin_s, args.keep_start});
        dp_bus heard;
        bridge_->read(heard.channel[0], heard.channel[1], slice.frames);
        for (int side = 0; side < 2; ++side) {
            for (uint32_t i = 0; i < slice.frames; ++i) op.bus->channel[side][i] += heard.channel[side][i];
        }
        target_s_ = static_cast<float>(bridge_->timing().target_s());
        backlog_s_ = static_cast<float>(bridge_->timing().backlog_s());
        const uint32_t interruptions = bridge_->timing().interruptions();
        if (std::exchange(reported_, interruptions) != interruptions) *slice.interrupted = true;
    }

    float gauge(uint32_t index) override {
        if (index == 0) return view_ && view_->is_current() ? 1 : 0;
        return index == 1 ? target_s_ : backlog_s_;
    }

private:
    const uint32_t rate_;
    std::optional<RingView> view_;
    std::optional<Bridge> bridge_;
    Gauge target_s_{0}, backlog_s_{0};
    uint32_t reported_ = 0;
};

}  // namespace
}  // namespace dp

dp_node* dp_listen_new(uint32_t rate) { return new dp::Listen(rate); }

uint32_t dp_listen_attach(dp_node* node, const void* memory, size_t bytes) {
    return static_cast<dp::Listen*>(node)->attach(memory, bytes);
}
