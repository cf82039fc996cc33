#include "crew.h"

#include "platform.h"
#include "ring.h"

dp_crew::dp_crew(uint32_t workers) : workers_(workers) {
    for (Worker& worker : workers_) worker.thread = std::thread(&dp_crew::serve, this, std::ref(worker));
}

dp_crew::~dp_crew() {
    leaving_ = true;
    for (Worker& worker : workers_) {
        worker.bell.ring(worker.bell.count() + 1);
        worker.thread.join();
    }
}

void dp_crew::run(const dp_program* branches, uint32_t count, const dp::Slice& slice) {
    constexpr double kSpinSeconds = 30e-6;  // About what a sleep and a waking cost.
    branches_ = branches;
    slice_ = &slice;
    ++round_;
    unfinished_ = count;
    unclaimed_ = count;
    for (size_t n = 0; n + 1 < count && n < workers_.size(); ++n) workers_[n].bell.ring(round_);
    if (take_branches()) return;
    const double sleep_at = dp::seconds_now() + kSpinSeconds;
    for (uint32_t seen; (seen = finished_.count()) != round_;) {
        if (dp::seconds_now() > sleep_at) finished_.wait(seen, 1);
    }
}

void dp_crew::serve(Worker& worker) {
    const dp::FlushDenormals flush;
    realtime_workers_ += dp::claim_realtime_priority();
    for (uint32_t seen = 0; !leaving_; seen = worker.bell.count()) {
        if (take_branches()) finished_.ring(round_);
        worker.bell.wait(seen, 3600);
    }
}

// Returns whether this thread finished the last one.
bool dp_crew::take_branches() {
    for (uint32_t left = unclaimed_; left;) {
        if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
        dp::run(branches_[left - 1], *slice_);
        if (--unfinished_ == 0) return true;
        left = unclaimed_;
    }
    return false;
}

dp_crew* dp_crew_new(uint32_t workers) { return new dp_crew(workers); }
void dp_crew_free(dp_crew* crew) { delete crew; }
