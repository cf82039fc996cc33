// Preloaded, it fails as JACK does with a server that has stalled, while a file called "stalled" exists.
// Each failure adds a byte to that file.
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

int jack_activate(void* client) {
    int (*real)(void*) = dlsym(dlopen("libjack.so.0", RTLD_NOW), "jack_activate");
    const int stalled = open("stalled", O_WRONLY | O_APPEND);
    if (stalled < 0) return real(client);
    write(stalled, ".", 1);
    close(stalled);
    return -1;
}
