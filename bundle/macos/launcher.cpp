// The program inside dp.app. It runs "PYTHON -P -m dp ARGUMENTS", and Resources/python holds PYTHON's path.
//
// macOS grants the microphone to the application that is responsible for a process. A shell script cannot be
// that application, so this is compiled, and it stays as Python's parent.
#include <spawn.h>
#include <sys/wait.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

extern char** environ;

namespace {

volatile std::sig_atomic_t child = 0;

void pass_on(int signal) {
    if (child > 0) kill(child, signal);
}

}  // namespace

int main(int count, char** words) {
    const std::string program = words[0];
    std::ifstream file(program.substr(0, program.rfind('/') + 1) + "../Resources/python");
    const std::string python(std::istreambuf_iterator<char>(file), {});

    std::vector<const char*> arguments{python.c_str(), "-P", "-m", "dp"};
    arguments.insert(arguments.end(), words + 1, words + count);
    arguments.push_back(nullptr);

    // At logout, launchd signals this process. dp must hear of it, to finish its files.
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) std::signal(signal, pass_on);
    pid_t started = 0;
    const auto argv = const_cast<char* const*>(arguments.data());
    if (const int error = posix_spawn(&started, python.c_str(), nullptr, nullptr, argv, environ)) {
        std::fprintf(stderr, "dp: cannot start %s: %s. Start dp once from a terminal, to mend dp.app.\n",
                     python.c_str(), std::strerror(error));
        return 1;
    }
    child = started;

    int status = 0;
    while (waitpid(started, &status, 0) < 0) {
        if (errno != EINTR) return 1;
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
