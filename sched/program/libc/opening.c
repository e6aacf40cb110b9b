/* Opening a stream. The C library reads and writes one by itself, and not by way of our read and
 * write. Where that matters, the program gets another stream in front of it, which comes here. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "sched/files/surroundings.h"
#include "sched/program/kernel/channels.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/random.h"

static bool is_random(FILE *stream)
{
    struct stat file;

    return REAL(fstat)(fileno(stream), &file) == 0 && mt_sched_is_random_device(&file);
}

/* What one execution took from a pipe, the next would not find. */
static int descriptor_for(FILE *real, const char *call)
{
    if (!mt_sched_is_just_a_program())
        mt_sched_check_reach(fileno(real), call, CALLER);
    return fileno(real);
}

static ssize_t read_for(void *real, char *bytes, size_t size)
{
    return is_random(real) ? mt_sched_random_bytes(bytes, size)
                           : REAL(read)(descriptor_for(real, "a stream's read"), bytes, size);
}

static ssize_t write_for(void *real, const char *bytes, size_t size)
{
    size_t done = 0;

    for (ssize_t part = 1; done < size && part > 0; done += part > 0 ? (size_t)part : 0)
        part = REAL(write)(descriptor_for(real, "a stream's write"), bytes + done, size - done);
    return (ssize_t)done;
}

static int seek_for(void *real, off64_t *offset, int origin)
{
    *offset = REAL(lseek64)(fileno(real), *offset, origin);
    return *offset < 0 ? -1 : 0;
}

/* In glibc pclose is fclose, so this also hands on a child's status. */
static int close_for(void *real)
{
    return fclose(real);
}

static FILE *watched(FILE *real, const char *mode)
{
    if (!real || !is_program_running() || !(is_random(real) || mt_sched_is_channel(fileno(real))))
        return real;

    FILE *stream =
        fopencookie(real, mode, (cookie_io_functions_t){read_for, write_for, seek_for, close_for});
    if (stream)
        stream->_fileno = fileno(real); /* C++'s streams read from that */
    return stream;
}

REPLACES FILE *fopen(const char *path, const char *mode)
{
    if (is_program_running())
        mt_sched_note_path(path);
    mt_sched_check_path(AT_FDCWD, path, CALLER);
    return watched(REAL(fopen)(path, mode), mode);
}

REPLACES FILE *fopen64(const char *path, const char *mode)
{
    return FORWARD(fopen(path, mode));
}

REPLACES FILE *fdopen(int descriptor, const char *mode)
{
    if (mt_sched_running && mt_sched_is_channel(descriptor))
        mt_sched_only_in_lead_in(__func__, CALLER);
    mt_sched_lose_sight_of(descriptor);
    return watched(REAL(fdopen)(descriptor, mode), mode);
}

REPLACES FILE *popen(const char *command, const char *mode)
{
    if (mt_sched_running) {
        mt_sched_only_in_lead_in(__func__, CALLER);
        mt_sched_channels_are_inherited();
    }
    return watched(REAL(popen)(command, mode), mode);
}
