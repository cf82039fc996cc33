#include "watcher.h"

#include <cstdlib>
#include <utility>

#include "shared_memory.h"

namespace dp {
namespace {

constexpr std::chrono::milliseconds kLookEvery{50};
constexpr uint32_t kStillLooksUntilGone = 24;  // Longer than dp's largest block at its lowest rate.

std::string ring_name() {
    const char* chosen = std::getenv("DP_RING_NAME");
    return chosen && *chosen ? chosen : "DirectPipeAudio";
}

bool is_closed(const SharedMemory& memory) {
    return memory.bytes >= sizeof(dp_ring) && !static_cast<const dp_ring*>(memory.data.get())->writer_active;
}

}  // namespace

bool Watcher::Sighting::has_moved() {
    const uint64_t before = std::exchange(written, view.ring->written);
    return written != before && view.is_current();
}

Watcher::Watcher(uint32_t host_rate, Handover<Link>& links)
    : host_rate_(host_rate), name_(ring_name()), links_(links), thread_(&Watcher::watch, this) {}

Watcher::~Watcher() {
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

void Watcher::watch() {
    std::unique_lock lock(mutex_);
    do {
        links_.collect();
        look();
    } while (!wake_.wait_for(lock, kLookEvery, [this] { return stopping_; }));
}

void Watcher::look() {
    // Read the candidate first: if it has moved and the current ring has not, they are different rings.
    const bool candidate_moved = candidate_ && candidate_->has_moved();
    if (followed_ && followed_->has_moved()) {
        still_looks_ = 0;
        candidate_.reset();
    } else if (candidate_moved) {
        follow(std::exchange(candidate_, std::nullopt));
        status_ = Status::kConnected;
    } else {
        if (followed_ && (!followed_->view.is_current() || ++still_looks_ > kStillLooksUntilGone)) follow({});
        const Status found = find_candidate();
        if (!followed_) status_ = found;
    }
}

// Opens the shared memory again as `candidate_`, since a restarted dp may have put new memory under its name.
Status Watcher::find_candidate() {
    candidate_.reset();
    const SharedMemory memory = SharedMemory::open(name_);
    if (memory.problem == SharedMemory::Problem::kForeign) return Status::kForeign;
    if (memory.problem == SharedMemory::Problem::kAbsent) return Status::kWaiting;
    const std::optional<RingView> view = RingView::of(memory.data.get(), memory.bytes);
    if (!view) return is_closed(memory) ? Status::kWaiting : Status::kUnreadable;
    candidate_ = Sighting{memory.data, *view, view->ring->written};
    return Status::kWaiting;
}

void Watcher::follow(std::optional<Sighting> ring) {
    auto link = std::make_unique<Link>();
    if (ring) {
        link->memory = ring->memory;
        link->bridge.emplace(ring->view, host_rate_);
        link->view = ring->view;
    }
    links_.offer(std::move(link));
    followed_ = std::move(ring);
    still_looks_ = 0;
}

}  // namespace dp
