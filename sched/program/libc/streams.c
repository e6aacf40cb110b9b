/* A stream's lock. Once the program has taken one by name, the calls that instrumented.h sends here
 * take it too. Until then no thread can stop while it holds it, so they need no step. */
#include <stdio.h>

#include "sched/memory/shadow.h"
#include "sched/program/support/calls.h"
#include "sched/sync/sync.h"

struct stream_lock {
    struct object object;
    unsigned depth;
};

static const struct object_type type = {sizeof(struct stream_lock)};

/* An address in the stream that nothing else uses: the padding after its flags. */
static const void *key_of(const FILE *stream)
{
    return &stream->_flags + 1;
}

static bool lock(FILE *stream, bool blocks, struct position at)
{
    struct thread *self = mt_sched_running;

    /* Any earlier step may have had a call in it that this would have held up. */
    if (!shadow_find(key_of(stream), &type) && is_threaded_under(3)) {
        mt_sched_step(self, &(struct event){.kind = STEP_GLOBAL, .at = at});
        TRACE_STEP(self, "begins to lock a stream");
    }

    struct stream_lock *state = shadow_object(key_of(stream), &type);
    if (mt_sched_mutex_owner(key_of(stream)) != self->id) {
        if (blocks)
            mt_sched_mutex_lock(self, key_of(stream), at);
        else if (!mt_sched_mutex_try_lock(self, key_of(stream), at))
            return false;
    }
    state->depth++;
    return true;
}

static void unlock(FILE *stream, struct position at)
{
    struct stream_lock *state = shadow_object(key_of(stream), &type);

    if (mt_sched_mutex_owner(key_of(stream)) != mt_sched_running->id || --state->depth == 0)
        mt_sched_mutex_unlock(mt_sched_running, key_of(stream), at);
}

REPLACES void flockfile(FILE *stream)
{
    if (mt_sched_running)
        lock(stream, true, CALLER);
    else
        REAL(flockfile)(stream);
}

REPLACES int ftrylockfile(FILE *stream)
{
    PASS_IF_OUTSIDE(ftrylockfile, stream);
    return lock(stream, false, CALLER) ? 0 : EBUSY;
}

REPLACES void funlockfile(FILE *stream)
{
    if (mt_sched_running)
        unlock(stream, CALLER);
    else
        REAL(funlockfile)(stream);
}

/* ---- The calls that lock for themselves ---- */

#define UNDER_LOCK(stream, call)                                                           \
    ({                                                                                     \
        struct position at = CALLER;                                                       \
        bool locks = mt_sched_running && (stream) && shadow_find(key_of(stream), &type) && \
                     lock(stream, true, at);                                               \
        __auto_type result = call;                                                         \
                                                                                           \
        if (locks)                                                                         \
            unlock(stream, at);                                                            \
        result;                                                                            \
    })

#define LOCKS(result_type, name, parameters, stream, ...)   \
    REPLACES result_type mt_sched_##name##_ parameters      \
    {                                                       \
        return UNDER_LOCK(stream, REAL(name)(__VA_ARGS__)); \
    }

#define PRINTS(name, parameters, stream)                                          \
    REPLACES int mt_sched_##name##_ parameters                                    \
    {                                                                             \
        va_list arguments;                                                        \
        va_start(arguments, format);                                              \
        int size = UNDER_LOCK(stream, REAL(vfprintf)(stream, format, arguments)); \
        va_end(arguments);                                                        \
        return size;                                                              \
    }

/* clang-format off */
PRINTS(printf, (const char *format, ...), stdout)
PRINTS(fprintf, (FILE *to, const char *format, ...), to)
LOCKS(int, vfprintf, (FILE *to, const char *format, va_list all), to, to, format, all)
LOCKS(int, puts, (const char *text), stdout, text)
LOCKS(int, fputs, (const char *text, FILE *to), to, text, to)
LOCKS(int, putchar, (int byte), stdout, byte)
LOCKS(int, putc, (int byte, FILE *to), to, byte, to)
LOCKS(int, fputc, (int byte, FILE *to), to, byte, to)
LOCKS(size_t, fwrite, (const void *all, size_t size, size_t count, FILE *to), to, all, size, count, to)
LOCKS(int, fflush, (FILE *to), to, to)
LOCKS(int, getc, (FILE *from), from, from)
LOCKS(int, fgetc, (FILE *from), from, from)
LOCKS(char *, fgets, (char *text, int size, FILE *from), from, text, size, from)
LOCKS(size_t, fread, (void *all, size_t size, size_t count, FILE *from), from, all, size, count, from)
