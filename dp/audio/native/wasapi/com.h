#pragma once

#include <windows.h>
// These need windows.h first.
#include <mmdeviceapi.h>
#include <wrl/client.h>

#include <memory>

namespace dp::wasapi {

using Microsoft::WRL::ComPtr;
using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;

inline Handle owned(HANDLE handle) {
    return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, CloseHandle};
}

// A failed call. It is thrown only within wasapi/, and never leaves the core.
struct Failure {
    HRESULT result;
};

inline void require(HRESULT result) {
    if (FAILED(result)) throw Failure{result};
}

// Sets up COM for this thread. It must outlive every interface that the thread holds.
class Apartment {
public:
    Apartment() : entered_(SUCCEEDED(CoInitializeEx(nullptr, COINIT_MULTITHREADED))) {}
    ~Apartment() {
        if (entered_) CoUninitialize();
    }
    Apartment(const Apartment&) = delete;
    Apartment& operator=(const Apartment&) = delete;

private:
    bool entered_;
};

inline ComPtr<IMMDeviceEnumerator> device_enumerator() {
    ComPtr<IMMDeviceEnumerator> enumerator;
    require(CoCreateInstance(__uuidof(MMDeviceEnumerator), nullptr, CLSCTX_ALL,
                             IID_PPV_ARGS(enumerator.GetAddressOf())));
    return enumerator;
}

template <class Interface>
ComPtr<Interface> activate(IMMDevice& device) {
    ComPtr<Interface> activated;
    require(device.Activate(__uuidof(Interface), CLSCTX_ALL, nullptr,
                            reinterpret_cast<void**>(activated.GetAddressOf())));
    return activated;
}

}  // namespace dp::wasapi
