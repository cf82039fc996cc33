// What the tests share: a check, a core to run programs on, and the little that differs between systems.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>
#include <vector>

#include "api.h"

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)

inline void check(bool holds, const char* text, const char* file, int line) {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: %s is false\n", file, line, text);
    std::fflush(stderr);
    std::_Exit(1);
}

constexpr uint32_t kRate = 48000, kBlock = 128;
using Samples = std::vector<float>;  // Interleaved stereo.

inline Samples steady(float value, uint32_t frames = kBlock) { return Samples(2 * frames, value); }
inline bool is_near(float value, float expected) { return std::abs(value - expected) < 1e-5f; }

template <class Condition>
bool eventually(Condition holds) {
    const double deadline = dp_seconds_now() + 30;
    while (!holds()) {
        if (dp_seconds_now() > deadline) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return true;
}

// A stereo core whose program is capture onto `bus`, the given operations, and playback.
class Rig {
public:
    ~Rig() { dp_core_free(core); }

    void play(std::vector<dp_op> ops) {
        ops_ = std::move(ops);
        ops_.insert(ops_.begin(), {capture_, &sides_, &bus, nullptr, 0});
        ops_.push_back({playback_, &sides_, &bus, nullptr, 0});
        program_ = {ops_.data(), static_cast<uint32_t>(ops_.size()), program_.serial + 1};
        dp_core_submit(core, &program_);
    }

    Samples run(const Samples& input) {
        Samples output(input.size());
        dp_core_process(core, input.data(), output.data(), static_cast<uint32_t>(input.size() / 2),
                        dp_seconds_now());
        return output;
    }

    dp_core* const core = dp_core_new(kRate, 2, 2, 0);
    dp_bus bus{};

private:
    dp_node *capture_ = dp_capture_new(kRate), *playback_ = dp_playback_new(kRate);
    const dp_capture_args sides_{0, 1};
    std::vector<dp_op> ops_;
    dp_program program_{};
};

// system.cpp
std::string unique_name();
void* share(const std::string& name, size_t bytes);  // As dp/ipc/shared_memory.py does.
void unshare(const std::string& name);
void set_variable(const char* name, const std::string& value);

// This program again, as `driver ROLE NAME`. It is killed when this goes.
class Child {
public:
    Child(const char* role, const std::string& name);
    ~Child();
    static inline const char* program = nullptr;

private:
    intptr_t process_ = 0;
};
