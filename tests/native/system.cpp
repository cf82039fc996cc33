#include <random>

#include "driver.h"

std::string unique_name() { return "dp-test-" + std::to_string(std::random_device()()); }

#ifdef _WIN32
#include <process.h>
#include <windows.h>

void* share(const std::string& name, size_t bytes) {
    // Windows makes the user the owner by itself. Wine leaves none, and the receiver refuses such memory.
    HANDLE token = nullptr;
    TOKEN_USER user[8];  // Its SID follows it.
    DWORD size = 0;
    CHECK(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token) != 0);
    CHECK(GetTokenInformation(token, TokenUser, user, sizeof(user), &size) != 0);
    SECURITY_DESCRIPTOR owned;
    InitializeSecurityDescriptor(&owned, SECURITY_DESCRIPTOR_REVISION);
    SetSecurityDescriptorOwner(&owned, user->User.Sid, FALSE);
    SECURITY_ATTRIBUTES attributes{sizeof(attributes), &owned, FALSE};
    HANDLE section = CreateFileMappingA(INVALID_HANDLE_VALUE, &attributes, PAGE_READWRITE, 0,
                                        static_cast<DWORD>(bytes), ("Local\\" + name).c_str());
    void* memory = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, bytes);
    CHECK(memory != nullptr);
    return memory;
}

void unshare(const std::string& /*name*/) {}
void set_variable(const char* name, const std::string& value) { _putenv_s(name, value.c_str()); }

Child::Child(const char* role, const std::string& name)
    : process_(_spawnl(_P_NOWAIT, program, "driver", role, name.c_str(), nullptr)) {
    CHECK(process_ != -1);
}

Child::~Child() {
    const auto process = reinterpret_cast<HANDLE>(process_);
    TerminateProcess(process, 1);
    WaitForSingleObject(process, INFINITE);
    CloseHandle(process);
}
#else
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

void* share(const std::string& name, size_t bytes) {
    const int descriptor = shm_open(("/" + name).c_str(), O_RDWR | O_CREAT, 0600);
    struct stat facts {};
    CHECK(fstat(descriptor, &facts) == 0);
    if (facts.st_size == 0) CHECK(ftruncate(descriptor, static_cast<off_t>(bytes)) == 0);
    void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    CHECK(memory != MAP_FAILED);
    close(descriptor);
    return memory;
}

void unshare(const std::string& name) { shm_unlink(("/" + name).c_str()); }
void set_variable(const char* name, const std::string& value) { setenv(name, value.c_str(), 1); }

Child::Child(const char* role, const std::string& name) : process_(fork()) {
    CHECK(process_ != -1);
    if (process_ == 0) _exit(execl(program, "driver", role, name.c_str(), nullptr));
}

Child::~Child() {
    kill(static_cast<pid_t>(process_), SIGKILL);
    waitpid(static_cast<pid_t>(process_), nullptr, 0);
}
#endif
