// `driver TEST` runs one test. `driver ROLE NAME` is a test's second process.
#include <map>

#include "driver.h"

void test_swap(), test_own_clock(), test_ring(), test_effects();
void test_route(), test_worker_pool(), test_sampler(), test_plugin(), test_receiver();
void be_plugin(const std::string&name), be_engine(const std::string&name);

int main(int argc, char** argv) {
    const std::map<std::string, void (*)()> tests{
        {"swap", test_swap},       {"own_clock", test_own_clock}, {"ring", test_ring},
        {"effects", test_effects}, {"route", test_route},         {"worker_pool", test_worker_pool},
        {"sampler", test_sampler}, {"plugin", test_plugin},       {"receiver", test_receiver}};
    const std::map<std::string, void (*)(const std::string&)> roles{{"plugin", be_plugin},
                                                                    {"engine", be_engine}};
    Child::program = argv[0];
    if (argc == 2 && tests.count(argv[1])) {
        tests.at(argv[1])();
    } else if (argc == 3 && roles.count(argv[1])) {
        std::thread(roles.at(argv[1]), argv[2]).detach();
        std::this_thread::sleep_for(std::chrono::seconds(70));  // A failed test leaves no orphan for long.
        std::_Exit(1);
    } else {
        std::fputs("Name a test. CMakeLists.txt lists them.\n", stderr);
        return 2;
    }
}
