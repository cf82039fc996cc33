// The player as DPF sees it: parameters, latency and the audio callback.
#include "player.h"
#include "readable_plugin.h"

namespace dp {
namespace {

using DISTRHO::Parameter;

constexpr bool kMono = DISTRHO_PLUGIN_NUM_OUTPUTS == 1;

struct Description {
    const char *name, *symbol, *unit;
    uint32_t hints;
    float most, initial;
};

constexpr uint32_t kReadout = kParameterIsOutput | kParameterIsInteger;
constexpr Description kDescriptions[kParameterCount] = {
    {"Mute", "mute", "", kParameterIsAutomatable | kParameterIsBoolean | kParameterIsInteger, 1, 0},
    {"Buffer", "buffer", "frames", kParameterIsAutomatable | kParameterIsInteger, kBufferCount - 1,
     kDefaultBuffer},
    {"Status", "status", "", kReadout, std::size(kStatusNames) - 1, 0},
    {"Feed rate", "feed_rate", "Hz", kReadout, 384000, 0},
    {"Feed channels", "feed_channels", "", kReadout, 2, 0},
    {"Delay", "delay", "ms", kReadout, 2000, 0},
    {"Dropouts", "dropouts", "", kReadout, 9999, 0},
};

template <uint8_t count>
void name_choices(Parameter& parameter, const char* const (&names)[count]) {
    auto* values = new DISTRHO::ParameterEnumerationValue[count];  // DPF deletes it.
    for (uint8_t i = 0; i < count; ++i) {
        values[i].value = i;
        values[i].label = names[i];
    }
    parameter.enumValues.count = count;
    parameter.enumValues.restrictedMode = true;
    parameter.enumValues.values = values;
}

class Receiver : public ReadablePlugin {
public:
    Receiver() : ReadablePlugin(kParameterCount, 0, 0) {
        for (uint32_t id = 0; id < kParameterCount; ++id) values_[id] = kDescriptions[id].initial;
        setLatency(margin_frames());
    }

private:
    const char* getLabel() const override { return kMono ? "dpReceiverMono" : "dpReceiver"; }
    const char* getDescription() const override { return "Replaces the track's audio with dp's feed."; }
    const char* getMaker() const override { return DISTRHO_PLUGIN_BRAND; }
    const char* getLicense() const override { return "GPL-3.0-only"; }
    uint32_t getVersion() const override { return d_version(1, 0, 0); }
    int64_t getUniqueId() const override { return d_cconst('d', 'p', 'R', kMono ? 'm' : 'x'); }

    void initAudioPort(bool input, uint32_t index, DISTRHO::AudioPort& port) override {
        port.groupId = kMono ? DISTRHO::kPortGroupMono : DISTRHO::kPortGroupStereo;
        Plugin::initAudioPort(input, index, port);
    }

    void initParameter(uint32_t id, Parameter& parameter) override {
        const Description& description = kDescriptions[id];
        parameter.name = description.name;
        parameter.symbol = description.symbol;
        parameter.unit = description.unit;
        parameter.hints = description.hints;
        parameter.ranges = {description.initial, 0, description.most};
        if (id == kBuffer) name_choices(parameter, kBufferNames);
        if (id == kStatus) name_choices(parameter, kStatusNames);
    }

    float getParameterValue(uint32_t id) const override { return values_[id]; }

    void setParameterValue(uint32_t id, float value) override {
        if (id == kMute) values_[id] = static_cast<float>(choice(value, 2));
        if (id == kBuffer) values_[id] = static_cast<float>(choice(value, kBufferCount));
    }

    void activate() override {
        player_.emplace(static_cast<uint32_t>(std::lround(std::clamp(getSampleRate(), 1e3, 768e3))));
        setLatency(margin_frames());
    }

    void deactivate() override {
        player_.reset();
        publish({});
    }

    void run(const float**, float** outputs, uint32_t frames) override {
        if (!player_) return;  // DPF activates a plugin before it runs it.
        Player& player = *player_;
        player.play(outputs[0], kMono ? nullptr : outputs[1], frames, margin_frames(), values_[kMute] != 0);
        publish(player.statistics());
        // Report only the buffer preset. Hosts restart a plugin whose latency changes, so it must not follow
        // the feed.
        setLatency(margin_frames());
    }

    uint32_t margin_frames() const { return buffer_frames(choice(values_[kBuffer], kBufferCount)); }

    void publish(const Player::Statistics& statistics) {
        const auto show = [this](ParameterId id, double value) {
            values_[id] = std::min(static_cast<float>(value), kDescriptions[id].most);
        };
        show(kStatus, static_cast<int>(statistics.status));
        show(kRate, statistics.rate);
        show(kChannels, statistics.channels);
        show(kDelay, std::round(statistics.delay_s * 1000));
        show(kDropouts, statistics.dropouts);
    }

    std::array<std::atomic<float>, kParameterCount> values_{};
    std::optional<Player> player_;
};

}  // namespace
}  // namespace dp

DISTRHO::Plugin* DISTRHO::createPlugin() { return new dp::Receiver; }
