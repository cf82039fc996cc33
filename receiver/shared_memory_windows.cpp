#include <windows.h>
// aclapi.h needs windows.h first.
#include <aclapi.h>

#include <algorithm>

#include "shared_memory.h"

namespace dp {
namespace {

bool is_this_user(PSID owner) {
    HANDLE token = nullptr;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token)) return false;
    struct {
        TOKEN_USER user;
        BYTE room[SECURITY_MAX_SID_SIZE];
    } answer{};
    DWORD size = 0;
    const bool known = GetTokenInformation(token, TokenUser, &answer, sizeof(answer), &size) != 0;
    CloseHandle(token);
    return known && EqualSid(owner, answer.user.User.Sid);
}

bool has_trusted_owner(HANDLE section) {
    PSID owner = nullptr;
    PSECURITY_DESCRIPTOR descriptor = nullptr;
    if (GetSecurityInfo(section, SE_KERNEL_OBJECT, OWNER_SECURITY_INFORMATION, &owner, nullptr, nullptr,
                        nullptr, &descriptor) != ERROR_SUCCESS) {
        return false;
    }
    // What an elevated dp makes belongs to the administrators.
    const bool trusted = owner && (is_this_user(owner) || IsWellKnownSid(owner, WinBuiltinAdministratorsSid));
    LocalFree(descriptor);
    return trusted;
}

SharedMemory map(HANDLE section) {
    if (!has_trusted_owner(section)) return {SharedMemory::Problem::kForeign};
    void* view = MapViewOfFile(section, FILE_MAP_READ, 0, 0, 0);
    if (!view) return {SharedMemory::Problem::kAbsent};
    const std::shared_ptr<const void> data(view, UnmapViewOfFile);
    MEMORY_BASIC_INFORMATION region{};
    if (!VirtualQuery(view, &region, sizeof(region)) || region.State != MEM_COMMIT) {
        return {SharedMemory::Problem::kAbsent};
    }
    const size_t bytes = std::min<size_t>(region.RegionSize, SharedMemory::kMostBytes);
    VirtualLock(view, bytes);  // Spares the audio thread page faults, where it is allowed.
    return {SharedMemory::Problem::kNone, data, bytes};
}

}  // namespace

SharedMemory SharedMemory::open(const std::string& name) {
    HANDLE section = OpenFileMappingA(FILE_MAP_READ | READ_CONTROL, FALSE, ("Local\\" + name).c_str());
    if (!section) return {GetLastError() == ERROR_ACCESS_DENIED ? Problem::kForeign : Problem::kAbsent};
    SharedMemory memory = map(section);
    CloseHandle(section);
    return memory;
}

}  // namespace dp
