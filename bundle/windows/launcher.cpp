// dp.exe and dp.com: the bundled Python in a process that has dp's name and icon.
//
// They are one program, linked without and with a console. A terminal prefers dp.com when it is told "dp".
// dp starts its children through the launcher that started it, so those of dp.exe have no console either.
#include <windows.h>

#include <string>
#include <vector>

namespace {

std::wstring own_folder() {
    std::wstring path(32768, L'\0');  // The longest path that Windows has.
    path.resize(GetModuleFileNameW(nullptr, path.data(), static_cast<DWORD>(path.size())));
    return path.substr(0, path.rfind(L'\\'));
}

int report_missing(const std::wstring& library) {
    const std::wstring text =
        L"dp cannot load " + library +
        L".\n\nIf dp came as a zip, extract all of it first. Otherwise, install dp again.\n";
    const HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    if (GetFileType(errors) == FILE_TYPE_UNKNOWN) {
        MessageBoxW(nullptr, text.c_str(), L"dp", MB_ICONERROR);
        return 1;
    }
    DWORD written = 0;
    if (!WriteConsoleW(errors, text.data(), static_cast<DWORD>(text.size()), &written, nullptr)) {
        std::string bytes(3 * text.size() + 1, '\0');
        const int size = WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                             bytes.data(), static_cast<int>(bytes.size()), nullptr, nullptr);
        WriteFile(errors, bytes.data(), static_cast<DWORD>(size), &written, nullptr);
    }
    return 1;
}

}  // namespace

int wmain(int count, wchar_t** words) {
    const std::wstring runtime = own_folder() + L"\\dp-runtime";
    const std::wstring library = runtime + L"\\" PYTHON_DLL;
    AddDllDirectory(runtime.c_str());  // Extension modules find the C++ runtime, OpenSSL and Tcl there.
    const HMODULE python = LoadLibraryExW(library.c_str(), nullptr, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    void* const entry = python ? reinterpret_cast<void*>(GetProcAddress(python, "Py_Main")) : nullptr;
    if (!entry) return report_missing(library);

    // -I ignores the variables and packages of any other Python here. UTF-8 lets any name pass through a
    // pipe.
    std::vector<const wchar_t*> arguments{words[0], L"-I", L"-Xutf8"};
    // dp starts a child as "sys.executable -P -m MODULE". Anything else is a dp command.
    const bool is_python_command = count > 1 && std::wstring(words[1]) == L"-P";
    if (!is_python_command) arguments.insert(arguments.end(), {L"-m", L"dp"});
    arguments.insert(arguments.end(), words + 1, words + count);
    const auto py_main = reinterpret_cast<int (*)(int, const wchar_t**)>(entry);
    return py_main(static_cast<int>(arguments.size()), arguments.data());
}
