#include "worker_pool.h"

#include "platform.h"
#include "ring.h"

dp_worker_pool::dp_worker_pool(uint32_t workers) : workers_(workers) {
    for (Worker& worker : workers_)
        worker.thread = std::thread(&dp_worker_pool::serve, this, std::ref(worker));
}

dp_worker_pool::~dp_worker_pool() {
    leaving_ = true;
    for (Worker& worker : workers_) {
        worker.event.signal(worker.event.count() + 1);
        worker.thread.join();
    }
}

void dp_worker_pool::run(const dp_program* branches, uint32_t count, const dp::Slice& slice) {
    constexpr double kSpinSeconds = 30e-6;  // Spin for about as long as sleeping and waking would take.
    branches_ = branches;
    slice_ = &slice;
    ++round_;
    unfinished_ = count;
    unclaimed_ = count;
    for (size_t n = 0; n + 1 < count && n < workers_.size(); ++n) workers_[n].event.signal(round_);
    if (take_branches()) return;
    const double sleep_at = dp::seconds_now() + kSpinSeconds;
    for (uint32_t seen; (seen = finished_.count()) != round_;) {
        if (dp::seconds_now() > sleep_at) finished_.wait(seen, 1);
    }
}

void dp_worker_pool::serve(Worker& worker) {
    const dp::FlushDenormals flush;
    realtime_workers_ += dp::claim_realtime_priority();
    for (uint32_t seen = 0; !leaving_; seen = worker.event.count()) {
        if (take_branches()) finished_.signal(round_);
        worker.event.wait(seen, 3600);
    }
}

// Returns whether this thread finished the last branch.
bool dp_worker_pool::take_branches() {
    for (uint32_t left = unclaimed_; left;) {
        if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
        dp::run(branches_[left - 1], *slice_);
        if (--unfinished_ == 0) return true;
        left = unclaimed_;
    }
    return false;
}

dp_worker_pool* dp_worker_pool_new(uint32_t workers) { return new dp_worker_pool(workers); }
void dp_worker_pool_free(dp_worker_pool* worker_pool) { delete worker_pool; }
