// Preloaded into a process, this counts what one audio thread must never do.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stddef.h>

typedef int (*callback)(const void*, void*, unsigned long, const void*, unsigned long, void*);

void* __libc_malloc(size_t);
void* __libc_calloc(size_t, size_t);
void* __libc_realloc(void*, size_t);
void* __libc_memalign(size_t, size_t);
void __libc_free(void*);

static __thread int watching __attribute__((tls_model("initial-exec")));
static int offences;

void* malloc(size_t size) { return offences += watching, __libc_malloc(size); }
void* calloc(size_t count, size_t size) { return offences += watching, __libc_calloc(count, size); }
void* realloc(void* old, size_t size) { return offences += watching, __libc_realloc(old, size); }
void* aligned_alloc(size_t step, size_t size) { return offences += watching, __libc_memalign(step, size); }
void free(void* memory) { offences += watching, __libc_free(memory); }

int pthread_mutex_lock(pthread_mutex_t* mutex) {
    static int (*real)(pthread_mutex_t*);
    if (!real) real = dlsym(RTLD_NEXT, "pthread_mutex_lock");
    offences += watching;
    return real(mutex);
}

struct job {
    callback function;
    void *core, *input, *output;
    unsigned long frames;
};

static void* run(void* argument) {
    struct job* job = argument;
    watching = 1;
    job->function(job->input, job->output, job->frames, NULL, 0, job->core);
    watching = 0;
    return NULL;
}

// Runs one callback on a new thread, waits for it, and returns its offences.
int watch(callback function, void* core, void* input, void* output, unsigned long frames) {
    struct job job = {function, core, input, output, frames};
    pthread_t thread;
    offences = 0;
    pthread_create(&thread, NULL, run, &job);
    pthread_join(thread, NULL);
    return offences;
}

// For showing that the count can rise.
int offender(const void* in, void* out, unsigned long frames, const void* time, unsigned long flags,
             void* core) {
    void* volatile memory = malloc(frames);
    free(memory);
    return 0;
}
