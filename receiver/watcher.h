#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "dsp/bridge.h"
#include "handover.h"
#include "parameters.h"

namespace dp {

// The ring that the audio thread plays, with its bridge. There is no bridge while dp's feed is absent.
struct Link {
    std::shared_ptr<const void> memory;
    std::optional<Bridge> bridge;
    RingView view{};
};

// A thread that looks for dp's ring, and offers a new link whenever the ring comes, goes or changes.
//
// A killed dp leaves a ring that claims to be active, so only a ring that moves counts as alive.
class Watcher {
public:
    Watcher(uint32_t host_rate, Handover<Link>& links);
    ~Watcher();

    // [any]
    Status status() const { return status_; }

private:
    struct Sighting {
        std::shared_ptr<const void> memory;
        RingView view;
        uint64_t written;

        bool has_moved();
    };

    void watch();
    void look();
    Status find_candidate();
    void follow(std::optional<Sighting> ring);

    const uint32_t host_rate_;
    const std::string name_;
    Handover<Link>& links_;
    std::optional<Sighting> followed_, candidate_;
    uint32_t still_looks_ = 0;
    std::atomic<Status> status_{Status::kWaiting};

    std::mutex mutex_;
    std::condition_variable wake_;
    bool stopping_ = false;
    std::thread thread_;  // Last, because it uses all of the above.
};

}  // namespace dp
