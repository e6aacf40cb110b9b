/* The calls that POSIX lets be unsafe among threads, and that are so in glibc. Each reads or writes
 * a variable here, which stands for what the library keeps, and writes the buffer that it returns.
 * So they race as any accesses do, and the report names the variable. */
#include <dirent.h>
#include <grp.h>
#include <locale.h>
#include <mntent.h>
#include <netdb.h>
#include <pwd.h>
#include <shadow.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <utmpx.h>

#include "sched/files/surroundings.h"
#include "sched/program/abi/accesses.h"

static bool is_watched(struct position at)
{
    return mt_sched_running && has_rules(2) && is_programs_call(at);
}

/* Each takes at most these, and returns an integer or a pointer. */
#define PARAMETERS long a, long b, long c, long d, long e, long f, double x
#define AROUND(name, before, result_size)                                   \
    REPLACES long watch_##name(PARAMETERS) __asm__(#name);                  \
    long watch_##name(PARAMETERS)                                           \
    {                                                                       \
        struct position at = CALLER;                                        \
                                                                            \
        if (is_watched(at)) {                                               \
            before;                                                         \
        }                                                                   \
        long result = REAL_NAMED(watch_##name, #name)(a, b, c, d, e, f, x); \
        if ((result_size) != 0 && result && is_watched(at))                 \
            mt_sched_program_access((void *)result, result_size, true, at); \
        return result;                                                      \
    }

#define READ(state) mt_sched_program_access((const char *)(state), 1, false, at)
#define WRITE(state) mt_sched_program_access((const char *)(state), 1, true, at)

#define STATE(name) static char libc_state_of_##name[1];
#define WRITES(state, name) AROUND(name, WRITE(libc_state_of_##state), 0)
#define READS(state, name) AROUND(name, READ(libc_state_of_##state), 0)
#define RETURNS(state, type, name) AROUND(name, WRITE(libc_state_of_##state), sizeof(type))
#define OWNS(type, name) STATE(name) RETURNS(name, type, name)
#define ALONE(name) STATE(name) WRITES(name, name)

/* glibc locks this state, so there is no race, but the order of the calls decides their results. */
static void take_turn(const char *state, struct position at)
{
    struct thread *self = mt_sched_running;

    note_hidden_change(self);
    if (self->execution->view.live_count == 1)
        return;
    mt_sched_step(self, &(struct event){.kind = STEP_SYNC, .size = 1, .address = state, .at = at});
    TRACE_STEP(self, "uses {}", OBJECT(state));
}

#define LOCKS(state, name) AROUND(name, take_turn(libc_state_of_##state, at), 0)

/* A loop that calls one of these gets somewhere, though we see no change. */
#define ADVANCES(name) AROUND(name, note_hidden_change(mt_sched_running), 0)

/* With no state of the caller's, it uses its own. */
#define DEFAULTS(name, given) STATE(name) AROUND(name, if (!(given)) WRITE(libc_state_of_##name), 0)

/* clang-format off */
ADVANCES(rand_r) ADVANCES(random_r) ADVANCES(nrand48) ADVANCES(jrand48) ADVANCES(strtok_r)
ADVANCES(strsep) ADVANCES(lseek) ADVANCES(lseek64) ADVANCES(getline) ADVANCES(getdelim)
ADVANCES(__getdelim)
DEFAULTS(mbrtowc, d) DEFAULTS(mbrlen, c) DEFAULTS(wcrtomb, c) DEFAULTS(mbsrtowcs, d)
DEFAULTS(wcsrtombs, d) DEFAULTS(tmpnam, a)
ALONE(strtok) ALONE(mblen) ALONE(mbtowc) ALONE(wctomb)
OWNS(char, ecvt) OWNS(char, fcvt) OWNS(char, l64a) OWNS(char, ttyname) OWNS(char, ptsname)
OWNS(char, getlogin) OWNS(char, ether_ntoa) OWNS(struct tm, getdate) OWNS(struct lconv, localeconv)
OWNS(struct mntent, getmntent) OWNS(struct spwd, getspnam)
AROUND(__wctomb_chk, WRITE(libc_state_of_wctomb), 0)

STATE(environ) READS(environ, secure_getenv) READS(environ, localtime_r)
READS(environ, mktime) READS(environ, tzset)
WRITES(environ, setenv) WRITES(environ, putenv) WRITES(environ, unsetenv) WRITES(environ, clearenv)

STATE(localtime) STATE(asctime) RETURNS(localtime, struct tm, gmtime) RETURNS(asctime, char[26], asctime)
AROUND(localtime, READ(libc_state_of_environ); WRITE(libc_state_of_localtime), sizeof(struct tm))
AROUND(ctime, WRITE(libc_state_of_localtime); WRITE(libc_state_of_asctime), sizeof(char[26]))

STATE(locale) READS(locale, nl_langinfo)
AROUND(setlocale, mt_sched_program_access(libc_state_of_locale, 1, b != 0, at), 0)

STATE(getopt) WRITES(getopt, getopt) WRITES(getopt, __posix_getopt) WRITES(getopt, getopt_long)
WRITES(getopt, getopt_long_only)
STATE(hsearch) WRITES(hsearch, hcreate) WRITES(hsearch, hdestroy)
AROUND(hsearch, mt_sched_program_access(libc_state_of_hsearch, 1, (int)c != 0, at), 0)

STATE(rand) LOCKS(rand, rand) LOCKS(rand, srand) LOCKS(rand, random) LOCKS(rand, srandom)
STATE(drand48) WRITES(drand48, lrand48) WRITES(drand48, mrand48) WRITES(drand48, srand48)
WRITES(drand48, seed48) WRITES(drand48, lcong48)

/* The system's databases. Each call has a buffer of its own, and those that scan share a place. */
#define DATABASE(stem, type) OWNS(type, get##stem##ent) \
    WRITES(get##stem##ent, set##stem##ent) WRITES(get##stem##ent, end##stem##ent)
DATABASE(pw, struct passwd) OWNS(struct passwd, getpwnam) OWNS(struct passwd, getpwuid)
DATABASE(gr, struct group) OWNS(struct group, getgrnam) OWNS(struct group, getgrgid)
DATABASE(host, struct hostent) OWNS(struct hostent, gethostbyname) OWNS(struct hostent, gethostbyaddr)
DATABASE(net, struct netent) OWNS(struct netent, getnetbyname) OWNS(struct netent, getnetbyaddr)
DATABASE(proto, struct protoent) OWNS(struct protoent, getprotobyname) OWNS(struct protoent, getprotobynumber)
DATABASE(serv, struct servent) OWNS(struct servent, getservbyname) OWNS(struct servent, getservbyport)
DATABASE(utx, struct utmpx) RETURNS(getutxent, struct utmpx, getutxid)
RETURNS(getutxent, struct utmpx, getutxline) WRITES(getutxent, pututxline)

/* These keep theirs in a stream. */
AROUND(readdir, WRITE(a), 0) AROUND(readdir64, WRITE(a), 0)
AROUND(getc_unlocked, WRITE(a), 0) AROUND(getchar_unlocked, WRITE(stdin), 0)
AROUND(putc_unlocked, WRITE(b), 0) AROUND(putchar_unlocked, WRITE(stdout), 0)
    /* clang-format on */

    /* The command that reproduces a failure must set the variable too. */
    REPLACES char *getenv(const char *name)
{
    struct position at = CALLER;

    if (is_program_running() && is_programs_call(at))
        mt_sched_note_variable(name);
    if (is_watched(at))
        READ(libc_state_of_environ);
    return REAL(getenv)(name);
}

REPLACES double drand48(void)
{
    struct position at = CALLER;

    if (is_watched(at))
        WRITE(libc_state_of_drand48);
    return REAL(drand48)();
}
