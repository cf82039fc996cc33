// A timer on the host's window thread.
//
// Hosts are meant to give an editor idle calls, but OBS gives none. Without them the editor would never show
// a change, and on Linux it would neither paint nor take a click.
#pragma once

#include <functional>
#include <utility>

#include "Application.hpp"
#include "Window.hpp"

#ifdef __linux__
#include <dlfcn.h>

#include <thread>
#endif

namespace dp {

constexpr unsigned kEditorTickMs = 33;

#ifdef __linux__

// Ticks from GLib's event loop, which Qt and GTK both run, since X11 has no loop for a whole process.
// A host without GLib gets no ticks.
class EditorTimer {
public:
    EditorTimer(DGL::Window& window, std::function<void()> tick) : window_(window), tick_(std::move(tick)) {
        using Add = unsigned (*)(unsigned, int (*)(void*), void*);
        const auto add = reinterpret_cast<Add>(dlsym(RTLD_DEFAULT, "g_timeout_add"));
        if (add && remove_) source_ = add(kEditorTickMs, &EditorTimer::fire, this);
    }

    ~EditorTimer() {
        if (source_) remove_(source_);
    }

private:
    using Remove = int (*)(unsigned);

    static int fire(void* self) {
        auto& timer = *static_cast<EditorTimer*>(self);
        if (std::this_thread::get_id() == timer.thread_) {
            timer.tick_();
            timer.window_.getApp().idle();
        }
        return 1;  // Keeps the timer running.
    }

    DGL::Window& window_;
    const std::function<void()> tick_;
    const std::thread::id thread_ = std::this_thread::get_id();
    const Remove remove_ = reinterpret_cast<Remove>(dlsym(RTLD_DEFAULT, "g_source_remove"));
    unsigned source_ = 0;
};

#else

// The system's own event loop runs the window and its timers.
class EditorTimer : DGL::IdleCallback {
public:
    EditorTimer(DGL::Window& window, std::function<void()> tick) : window_(window), tick_(std::move(tick)) {
        window_.addIdleCallback(this, kEditorTickMs);
    }

    ~EditorTimer() override { window_.removeIdleCallback(this); }

private:
    void idleCallback() override { tick_(); }

    DGL::Window& window_;
    const std::function<void()> tick_;
};

#endif

}  // namespace dp
