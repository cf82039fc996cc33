// Lists Windows' outputs, and the applications that play on them.
#ifdef _WIN32
#include "wasapi.h"
#include "wasapi/com.h"
// These need windows.h first.
#include <audiopolicy.h>
#include <tlhelp32.h>

#include <cwchar>
#include <string>
#include <vector>

namespace dp::wasapi {
namespace {

// PKEY_Device_FriendlyName, which PortAudio names devices by too. Its header needs INITGUID.
constexpr PROPERTYKEY kFriendlyName = {
    {0xa45c254e, 0xdf1c, 0x4efd, {0x80, 0x20, 0x67, 0xd1, 0x46, 0xa8, 0x50, 0xe0}}, 14};

void store(const std::wstring& text, wchar_t* field) { field[text.copy(field, DP_WASAPI_TEXT - 1)] = 0; }

// Calls `action` on each active output. An output that fails, as when just unplugged, is skipped.
template <class Action>
void for_each_output(Action action) try {
    ComPtr<IMMDeviceCollection> devices;
    require(device_enumerator()->EnumAudioEndpoints(eRender, DEVICE_STATE_ACTIVE, devices.GetAddressOf()));
    UINT count = 0;
    require(devices->GetCount(&count));
    for (UINT index = 0; index < count; ++index) {
        try {
            ComPtr<IMMDevice> device;
            require(devices->Item(index, device.GetAddressOf()));
            action(*device.Get());
        } catch (const Failure&) {
            continue;
        }
    }
} catch (const Failure&) {
    return;  // The audio service is not running, so there are no outputs.
}

std::wstring id_of(IMMDevice& device) {
    LPWSTR id = nullptr;
    require(device.GetId(&id));
    return std::unique_ptr<wchar_t, decltype(&CoTaskMemFree)>(id, CoTaskMemFree).get();
}

std::wstring name_of(IMMDevice& device) {
    ComPtr<IPropertyStore> properties;
    require(device.OpenPropertyStore(STGM_READ, properties.GetAddressOf()));
    PROPVARIANT value{};
    require(properties->GetValue(kFriendlyName, &value));
    std::wstring name = value.vt == VT_LPWSTR ? value.pwszVal : L"";
    PropVariantClear(&value);
    return name;
}

std::wstring default_output_id() {
    ComPtr<IMMDevice> device;
    const HRESULT result =
        device_enumerator()->GetDefaultAudioEndpoint(eRender, eConsole, device.GetAddressOf());
    return SUCCEEDED(result) ? id_of(*device.Get()) : L"";
}

// Opens a process for limited queries, which Windows allows even if it runs as administrator.
Handle open_process(DWORD process) {
    return owned(OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, process));
}

std::wstring executable_of(DWORD process) {
    std::vector<wchar_t> path(32768);
    auto length = static_cast<DWORD>(path.size());
    const Handle handle = open_process(process);
    return handle && QueryFullProcessImageNameW(handle.get(), 0, path.data(), &length) ? path.data() : L"";
}

std::wstring description_of(const std::wstring& executable) {
    std::vector<char> info(GetFileVersionInfoSizeW(executable.c_str(), nullptr));
    void* value = nullptr;
    UINT length = 0;
    if (info.empty() ||
        !GetFileVersionInfoW(executable.c_str(), 0, static_cast<DWORD>(info.size()), info.data()) ||
        !VerQueryValueW(info.data(), L"\\VarFileInfo\\Translation", &value, &length) || length < 4) {
        return L"";
    }
    const auto* language = static_cast<const WORD*>(value);  // The code page follows it.
    wchar_t key[64];
    std::swprintf(key, std::size(key), L"\\StringFileInfo\\%04x%04x\\FileDescription", language[0],
                  language[1]);
    if (!VerQueryValueW(info.data(), key, &value, &length)) return L"";
    return {static_cast<const wchar_t*>(value), wcsnlen(static_cast<const wchar_t*>(value), length)};
}

// Fills in `session`. Returns false for the system's own sounds, and for a session that has expired.
bool describe(const ComPtr<IAudioSessionControl>& control, dp_wasapi_session& session) {
    ComPtr<IAudioSessionControl2> details;
    AudioSessionState state = AudioSessionStateExpired;
    DWORD process = 0;
    if (FAILED(control.As(&details)) || FAILED(details->GetState(&state)) ||
        state == AudioSessionStateExpired || details->IsSystemSoundsSession() == S_OK ||
        FAILED(details->GetProcessId(&process))) {
        return false;
    }
    const std::wstring executable = executable_of(process);
    const std::wstring file = executable.substr(executable.rfind(L'\\') + 1);
    session.process = process;
    store(file.substr(0, file.rfind(L'.')), session.program);
    store(description_of(executable), session.description);
    return !file.empty();
}

// Returns when a process started, or 0 if it is gone.
uint64_t start_time(DWORD process) {
    FILETIME started{}, unused{};
    const Handle handle = open_process(process);
    if (!handle || !GetProcessTimes(handle.get(), &started, &unused, &unused, &unused)) return 0;
    return uint64_t{started.dwHighDateTime} << 32 | started.dwLowDateTime;
}

}  // namespace
}  // namespace dp::wasapi

uint32_t dp_wasapi_sessions(dp_wasapi_session* sessions, uint32_t most) {
    using namespace dp::wasapi;
    const Apartment apartment;
    uint32_t found = 0;
    for_each_output([&](IMMDevice& device) {
        // Make a new manager each time: an old one learns of new sessions only through a notification client.
        const auto manager = activate<IAudioSessionManager2>(device);
        ComPtr<IAudioSessionEnumerator> list;
        require(manager->GetSessionEnumerator(list.GetAddressOf()));
        int count = 0;
        require(list->GetCount(&count));
        for (int index = 0; index < count && found < most; ++index) {
            ComPtr<IAudioSessionControl> control;
            require(list->GetSession(index, control.GetAddressOf()));
            if (describe(control, sessions[found])) ++found;
        }
    });
    return found;
}

uint32_t dp_wasapi_outputs(dp_wasapi_output* outputs, uint32_t most) {
    using namespace dp::wasapi;
    const Apartment apartment;
    uint32_t found = 0;
    for_each_output([&](IMMDevice& device) {
        if (found == most) return;
        const std::wstring id = id_of(device);
        store(id, outputs[found].id);
        store(name_of(device), outputs[found].name);
        outputs[found].is_default = id == default_output_id();
        ++found;
    });
    return found;
}

uint32_t dp_parent_process(uint32_t process) {
    using namespace dp::wasapi;
    const Handle snapshot = owned(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0));
    PROCESSENTRY32W entry{};
    entry.dwSize = sizeof(entry);
    for (bool more = snapshot && Process32FirstW(snapshot.get(), &entry); more;
         more = Process32NextW(snapshot.get(), &entry)) {
        if (entry.th32ProcessID != process) continue;
        // Windows gives a dead parent's id to a new process, which is then younger than the child.
        const uint64_t parent_started = start_time(entry.th32ParentProcessID);
        return parent_started != 0 && parent_started <= start_time(process) ? entry.th32ParentProcessID : 0;
    }
    return 0;
}
#endif
