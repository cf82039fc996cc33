// Threads that run some of a program's branches beside the audio thread.
#pragma once

#include <deque>
#include <thread>

#include "event.h"
#include "mixing.h"
#include "node.h"

struct dp_worker_pool {
public:
    explicit dp_worker_pool(uint32_t workers);
    ~dp_worker_pool();

    // Workers need real-time priority: the callback waits for them, so a preempted one causes an xrun.
    bool is_realtime() const { return !workers_.empty() && realtime_workers_ == workers_.size(); }

    // [audio] Returns when all branches have run. The caller runs some too, so a late worker costs nothing.
    void run(const dp_program* branches, uint32_t count, const dp::Slice& slice);

private:
    struct Worker {
        std::atomic<uint32_t> rounds{0};
        dp::Event event{rounds};
        std::thread thread;
    };

    void serve(Worker& worker);
    bool take_branches();

    // Written between rounds, and read only by a thread that has claimed a branch.
    const dp_program* branches_ = nullptr;
    const dp::Slice* slice_ = nullptr;
    uint32_t round_ = 0;

    std::atomic<uint32_t> unclaimed_{0}, unfinished_{0}, finished_round_{0}, realtime_workers_{0};
    std::atomic<bool> leaving_{false};
    dp::Event finished_{finished_round_};
    std::deque<Worker> workers_;
};
