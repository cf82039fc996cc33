// Captures what an output or a process plays into a ring.
#ifdef _WIN32
#include "platform.h"
#include "ring.h"
#include "wasapi.h"
#include "wasapi/com.h"
// These need windows.h first.
#include <audioclient.h>
#include <mmreg.h>

#include <atomic>
#include <optional>
#include <string>
#include <vector>

struct dp_loopback {
    std::wstring output;
    uint32_t process;
    bool exclude;
    std::atomic<bool> stopping{false};
};

namespace dp::wasapi {
namespace {

constexpr DWORD kPollMs = 100, kActivationMs = 5000;
constexpr REFERENCE_TIME kBufferTime = 2'000'000;  // 0.2 s. It is room for a stall, and adds no delay.
// AUDCLNT_STREAMFLAGS_AUTOCONVERTPCM and _SRC_DEFAULT_QUALITY: Windows converts the rate and the channels.
constexpr DWORD kConvert = 0x80000000 | 0x08000000;

// AUDIOCLIENT_ACTIVATION_PARAMS, which mingw-w64 10 lacks.
struct ActivationParams {
    int32_t type;  // 1 is process loopback.
    DWORD process;
    int32_t mode;  // 0 includes the process's tree, and 1 excludes it.
};

Handle new_event() {
    Handle event = owned(CreateEventW(nullptr, FALSE, FALSE, nullptr));
    if (!event) throw Failure{HRESULT_FROM_WIN32(GetLastError())};
    return event;
}

// Signals that activation has finished. Windows calls it from another thread, so it must be an IAgileObject.
class Completion final : public IActivateAudioInterfaceCompletionHandler {
public:
    HRESULT STDMETHODCALLTYPE QueryInterface(REFIID id, void** object) override {
        const bool known = id == __uuidof(IUnknown) || id == __uuidof(IAgileObject) ||
                           id == __uuidof(IActivateAudioInterfaceCompletionHandler);
        *object = known ? this : nullptr;
        if (known) AddRef();
        return known ? S_OK : E_NOINTERFACE;
    }

    ULONG STDMETHODCALLTYPE AddRef() override { return ++references_; }

    ULONG STDMETHODCALLTYPE Release() override {
        const ULONG left = --references_;
        if (left == 0) delete this;
        return left;
    }

    HRESULT STDMETHODCALLTYPE
    ActivateCompleted(IActivateAudioInterfaceAsyncOperation* /*operation*/) override {
        SetEvent(done_.get());
        return S_OK;
    }

    void wait() const {
        if (WaitForSingleObject(done_.get(), kActivationMs) != WAIT_OBJECT_0) {
            throw Failure{HRESULT_FROM_WIN32(ERROR_TIMEOUT)};
        }
    }

    // The activation's arguments live here, as Windows holds this object for as long as it may read them.
    ActivationParams params{};
    PROPVARIANT variant{};

private:
    Handle done_ = new_event();
    std::atomic<ULONG> references_{1};
};

ComPtr<IAudioClient> process_client(DWORD process, bool exclude) {
    ComPtr<Completion> completion;
    completion.Attach(new Completion);
    completion->params = {1, process, exclude ? 1 : 0};
    completion->variant.vt = VT_BLOB;
    completion->variant.blob = {sizeof(ActivationParams), reinterpret_cast<BYTE*>(&completion->params)};
    ComPtr<IActivateAudioInterfaceAsyncOperation> operation;
    require(ActivateAudioInterfaceAsync(L"VAD\\Process_Loopback", __uuidof(IAudioClient),
                                        &completion->variant, completion.Get(), operation.GetAddressOf()));
    completion->wait();
    HRESULT result = E_UNEXPECTED;
    ComPtr<IUnknown> activated;
    require(operation->GetActivateResult(&result, activated.GetAddressOf()));
    require(result);
    ComPtr<IAudioClient> client;
    require(activated.As(&client));
    return client;
}

ComPtr<IAudioClient> output_client(const std::wstring& id) {
    ComPtr<IMMDevice> device;
    require(device_enumerator()->GetDevice(id.c_str(), device.GetAddressOf()));
    return activate<IAudioClient>(*device.Get());
}

// A shared stream of float stereo, which runs while this lives.
template <class Service>
class Stream {
public:
    Stream(ComPtr<IAudioClient> opened, uint32_t rate, DWORD flags, HANDLE event)
        : client(std::move(opened)) {
        constexpr WORD kFrameBytes = 2 * sizeof(float);
        const WAVEFORMATEX format{WAVE_FORMAT_IEEE_FLOAT, 2, rate, rate * kFrameBytes, kFrameBytes, 32, 0};
        require(
            client->Initialize(AUDCLNT_SHAREMODE_SHARED, flags | kConvert, kBufferTime, 0, &format, nullptr));
        if (event) require(client->SetEventHandle(event));
        require(client->GetService(IID_PPV_ARGS(service.GetAddressOf())));
        require(client->Start());
    }

    ~Stream() { client->Stop(); }
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;

    ComPtr<IAudioClient> client;
    ComPtr<Service> service;
};

void play_silence(const Stream<IAudioRenderClient>& stream) {
    UINT32 size = 0, queued = 0;
    BYTE* data = nullptr;
    require(stream.client->GetBufferSize(&size));
    require(stream.client->GetCurrentPadding(&queued));
    require(stream.service->GetBuffer(size - queued, &data));
    require(stream.service->ReleaseBuffer(size - queued, AUDCLNT_BUFFERFLAGS_SILENT));
}

// Pushes every waiting packet to the ring. One wake-up may bring several, or none.
void drain(IAudioCaptureClient& capture, dp_cadence* cadence, dp_ring* ring, std::vector<float>& zeros) {
    for (UINT32 frames = 0; require(capture.GetNextPacketSize(&frames)), frames > 0;) {
        BYTE* data = nullptr;
        DWORD flags = 0;
        require(capture.GetBuffer(&data, &frames, &flags, nullptr, nullptr));
        const bool silent = (flags & AUDCLNT_BUFFERFLAGS_SILENT) != 0;
        if (silent) zeros.resize(2 * size_t{frames});
        const float* samples = silent ? zeros.data() : reinterpret_cast<const float*>(data);
        dp_cadence_push(cadence, ring, samples, frames, dp_seconds_now());
        require(capture.ReleaseBuffer(frames));
    }
}

void capture_until_stopped(const dp_loopback& source, dp_ring* ring) {
    const uint32_t rate = ring->rate;
    const std::unique_ptr<dp_cadence, decltype(&dp_cadence_free)> cadence(dp_cadence_new(rate),
                                                                          dp_cadence_free);
    const Handle ready = new_event();
    // Play silence: an idle output gives no packets, and the echo's delay would shift at each restart.
    std::optional<Stream<IAudioRenderClient>> keep_awake;
    if (!source.output.empty()) keep_awake.emplace(output_client(source.output), rate, 0, nullptr);
    const Stream<IAudioCaptureClient> stream(
        keep_awake ? output_client(source.output) : process_client(source.process, source.exclude), rate,
        AUDCLNT_STREAMFLAGS_LOOPBACK | AUDCLNT_STREAMFLAGS_EVENTCALLBACK, ready.get());
    std::vector<float> zeros;
    claim_realtime_priority(Urgency::kPlugin);  // Below the voice's own thread.
    while (!source.stopping) {
        if (keep_awake) play_silence(*keep_awake);
        WaitForSingleObject(ready.get(), kPollMs);
        drain(*stream.service.Get(), cadence.get(), ring, zeros);
    }
}

}  // namespace
}  // namespace dp::wasapi

dp_loopback* dp_loopback_new(const wchar_t* output, uint32_t process, bool exclude) {
    return new dp_loopback{output, process, exclude};
}

void dp_loopback_free(dp_loopback* loopback) { delete loopback; }
void dp_loopback_stop(dp_loopback* loopback) { loopback->stopping = true; }

uint32_t dp_loopback_run(dp_loopback* loopback, dp_ring* ring) {
    const dp::wasapi::Apartment apartment;
    try {
        dp::wasapi::capture_until_stopped(*loopback, ring);
        return 0;
    } catch (const dp::wasapi::Failure& failure) {
        return static_cast<uint32_t>(failure.result);
    }
}
#endif
