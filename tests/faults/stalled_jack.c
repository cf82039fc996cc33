// Preloaded, it fails as JACK does with a server that has stalled, while a file called "stalled" exists.
#include <dlfcn.h>
#include <unistd.h>

int jack_activate(void* client) {
    int (*real)(void*) = dlsym(dlopen("libjack.so.0", RTLD_NOW), "jack_activate");
    return access("stalled", F_OK) ? real(client) : -1;
}
