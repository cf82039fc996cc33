// The plugin's window: the state of the feed, the buffer presets and the mute.
#include <cstdio>
#include <iterator>

#include "DistrhoUI.hpp"
#include "editor_timer.h"
#include "parameters.h"
#include "readable_plugin.h"

namespace dp {
namespace {

constexpr uint32_t kBackground = 0x1E1E2E, kSurface = 0x2A2A40, kAccent = 0x6C63FF, kGreen = 0x4CAF50;
constexpr uint32_t kText = 0xE0E0E0, kQuietText = 0x9E9EB4, kRed = 0xE05050, kWhite = 0xFFFFFF;

constexpr const char* kAdvice[] = {"Start dp and turn its receiver output on", "",
                                   "Update dp and this plugin together",
                                   "Run dp as the same user as this host"};

struct Box {
    float x, y, width, height;

    bool holds(double px, double py) const { return px >= x && px < x + width && py >= y && py < y + height; }
};

constexpr float kWidth = DISTRHO_UI_DEFAULT_WIDTH, kHeight = DISTRHO_UI_DEFAULT_HEIGHT;
constexpr float kEdge = 16, kInner = kWidth - 2 * kEdge, kGap = 6;
constexpr Box kStatusBox{kEdge, 52, kInner, 68}, kMuteBox{kEdge, 220, kInner, 48};

constexpr Box preset_box(uint32_t preset) {
    constexpr float kStep = (kInner + kGap) / kBufferCount;
    return {kEdge + kStep * static_cast<float>(preset), 160, kStep - kGap, 44};
}

class Editor : public DISTRHO::UI {
public:
    Editor() : UI(DISTRHO_UI_DEFAULT_WIDTH, DISTRHO_UI_DEFAULT_HEIGHT) {
        loadSharedResources();
        values_[kBuffer] = kDefaultBuffer;
        const double scale = getScaleFactor();
        if (scale != 1) setSize(static_cast<uint>(kWidth * scale), static_cast<uint>(kHeight * scale));
    }

private:
    void parameterChanged(uint32_t id, float value) override {
        if (id < kParameterCount) values_[id] = value;
        repaint();
    }

    void read_outputs() {
        const auto* plugin = static_cast<const ReadablePlugin*>(getPluginInstancePointer());
        for (uint32_t id = kStatus; plugin && id < kParameterCount; ++id) {
            const float value = plugin->getParameterValue(id);
            if (value != values_[id]) parameterChanged(id, value);
        }
    }

    bool onMouse(const MouseEvent& event) override {
        if (!event.press || event.button != 1) return false;
        const double x = event.pos.getX() / zoom(), y = event.pos.getY() / zoom();
        if (kMuteBox.holds(x, y)) set(kMute, muted() ? 0 : 1);
        for (uint32_t preset = 0; preset < kBufferCount; ++preset) {
            if (preset_box(preset).holds(x, y)) set(kBuffer, preset);
        }
        return true;
    }

    void onNanoDisplay() override {
        scale(zoom(), zoom());
        fontFace(NANOVG_DEJAVU_SANS_TTF);
        panel({0, 0, kWidth, kHeight}, kBackground, 0);
        label(kEdge, 28, "dp", 22, kAccent);
        label(kEdge + 33, 28, "Receiver", 22, kText);
        draw_status();
        draw_presets();
        button(kMuteBox, muted() ? "Muted" : "Mute", muted(), kRed);
    }

    void draw_status() {
        const uint32_t status = choice(values_[kStatus], std::size(kStatusNames));
        char format[64];
        std::snprintf(format, sizeof(format), "%.4g kHz %s  ·  %.0f ms behind dp", values_[kRate] / 1000,
                      values_[kChannels] > 1.5f ? "stereo" : "mono", values_[kDelay]);
        panel(kStatusBox, kSurface);
        panel({kEdge + 16, kStatusBox.y + 17, 12, 12}, connected() ? kGreen : kRed);
        label(kEdge + 38, kStatusBox.y + 23, kStatusNames[status], 17, kText);
        label(kEdge + 38, kStatusBox.y + 47, connected() ? format : kAdvice[status], 14, kQuietText);
    }

    void draw_presets() {
        label(kEdge, 144, "Buffer, in frames", 14, kQuietText);
        if (connected()) {
            char count[32];
            std::snprintf(count, sizeof(count), "Dropouts: %.0f", values_[kDropouts]);
            label(kWidth - kEdge, 144, count, 14, kQuietText, ALIGN_RIGHT);
        }
        const uint32_t chosen = choice(values_[kBuffer], kBufferCount);
        for (uint32_t preset = 0; preset < kBufferCount; ++preset) {
            button(preset_box(preset), kBufferNames[preset], preset == chosen, kAccent);
        }
    }

    void button(const Box& box, const char* words, bool lit, uint32_t lit_colour) {
        panel(box, lit ? lit_colour : kSurface);
        label(box.x + box.width / 2, box.y + box.height / 2, words, 16, lit ? kWhite : kText, ALIGN_CENTER);
    }

    void panel(const Box& box, uint32_t colour, float radius = 6) {
        beginPath();
        roundedRect(box.x, box.y, box.width, box.height, radius);
        use(colour);
        fill();
    }

    void label(float x, float y, const char* words, float size, uint32_t colour, int side = ALIGN_LEFT) {
        fontSize(size);
        textAlign(side | ALIGN_MIDDLE);
        use(colour);
        text(x, y, words, nullptr);
    }

    void use(uint32_t colour) {
        const auto part = [colour](int shift) { return static_cast<int>(colour >> shift & 0xFF); };
        fillColor(part(16), part(8), part(0));
    }

    void set(ParameterId id, uint32_t value) {
        values_[id] = static_cast<float>(value);
        editParameter(id, true);
        setParameterValue(id, values_[id]);
        editParameter(id, false);
        repaint();
    }

    float zoom() const { return static_cast<float>(getWidth()) / kWidth; }
    bool muted() const { return choice(values_[kMute], 2) == 1; }
    bool connected() const {
        return static_cast<Status>(choice(values_[kStatus], std::size(kStatusNames))) == Status::kConnected;
    }

    float values_[kParameterCount] = {};
    EditorTimer timer_{getWindow(), [this] { read_outputs(); }};
};

}  // namespace
}  // namespace dp

DISTRHO::UI* DISTRHO::createUI() { return new dp::Editor; }
