#include "sched/search/filter.h"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <ucontext.h>

#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/space.h"

/* What one argument must be for a rule to apply. */
enum test {
    ALWAYS,
    IS_NULL,
    IS_VALUE,
    HAS_VALUE_BITS,
    ONLY_READS, /* the flags of an open */
    IS_NEW_DESCRIPTOR,
    IS_NEW_MAPPING,
    IS_OUR_GROWTH,
    IS_A_PATH /* which it always is: the call changes that file */
};

struct rule {
    const char *name;
    uint16_t number;
    uint8_t needs, test, argument;
    uint32_t value;
};

/* clang-format off */
#define FREE(call, ...) {#call, SYS_##call, RESTORES_MEMORY, __VA_ARGS__}
#define UNDONE(call, ...) {#call, SYS_##call, RESTORES_DESCRIPTORS, __VA_ARGS__}
#define CHANGES_FILE(call, path) {#call, SYS_##call, FORKS, IS_A_PATH, path}
#define NAMED(call) {#call, SYS_##call, FORKS}

/* A call passes if any of its rules says so. One that is not here needs a fork. */
static const struct rule rules[] = {
    /* Questions, and what is over at once. */
    FREE(getrusage), FREE(fstat), FREE(newfstatat), FREE(statx), FREE(statfs), FREE(fstatfs),
    FREE(faccessat), FREE(readlinkat), FREE(getcwd), FREE(uname), FREE(sysinfo), FREE(pread64),
    FREE(getpid), FREE(getppid), FREE(gettid), FREE(getuid), FREE(geteuid), FREE(getgid),
    FREE(getegid), FREE(getrandom), FREE(getcpu), FREE(sched_getaffinity),
    FREE(sched_getparam), FREE(sched_getscheduler), FREE(getpriority),
    FREE(sched_get_priority_min), FREE(sched_get_priority_max), FREE(clock_gettime),
    FREE(clock_getres), FREE(gettimeofday), FREE(times), FREE(prlimit64, IS_NULL, 2),
    FREE(rt_sigaction, IS_NULL, 1), FREE(rt_sigprocmask, IS_NULL, 1),
    FREE(ioctl, IS_VALUE, 1, TCGETS), FREE(ioctl, IS_VALUE, 1, TIOCGWINSZ),
    FREE(fcntl, IS_VALUE, 1, F_GETFD), FREE(fcntl, IS_VALUE, 1, F_GETFL),
    FREE(futex), FREE(sched_yield), FREE(rt_sigreturn), FREE(exit_group), FREE(fsync),
    FREE(fdatasync), FREE(ppoll), FREE(getsockopt), FREE(ioctl, IS_VALUE, 1, FIONREAD),

    /* New mappings, which are dropped; and the growth of our heap and stacks. */
    FREE(mmap, IS_NEW_MAPPING, 0), FREE(munmap, IS_NEW_MAPPING, 0),
    FREE(mprotect, IS_NEW_MAPPING, 0), FREE(madvise, IS_NEW_MAPPING, 0),
    FREE(mmap, IS_OUR_GROWTH, 0),

    /* The signal mask, and positions in files. */
    UNDONE(rt_sigprocmask), UNDONE(read), UNDONE(readv), UNDONE(write), UNDONE(writev),
    UNDONE(pwrite64), UNDONE(lseek), UNDONE(getdents64), UNDONE(ftruncate, IS_VALUE, 2, OUR_TRUNCATION),

    /* New descriptors, which are closed. */
    UNDONE(openat, ONLY_READS, 2), UNDONE(openat, HAS_VALUE_BITS, 2, O_TMPFILE & ~O_DIRECTORY),
    UNDONE(dup), UNDONE(pipe2), UNDONE(eventfd2),
    UNDONE(socketpair), UNDONE(epoll_create1), UNDONE(memfd_create),
    UNDONE(dup3, IS_NEW_DESCRIPTOR, 1), UNDONE(close, IS_NEW_DESCRIPTOR, 0),
    UNDONE(fcntl, IS_NEW_DESCRIPTOR, 0), UNDONE(ftruncate, IS_NEW_DESCRIPTOR, 0),
    UNDONE(epoll_ctl, IS_NEW_DESCRIPTOR, 0), UNDONE(epoll_pwait, IS_NEW_DESCRIPTOR, 0),
    UNDONE(recvmsg), UNDONE(sendmsg), UNDONE(shutdown, IS_NEW_DESCRIPTOR, 0),
    UNDONE(setsockopt, IS_NEW_DESCRIPTOR, 0), UNDONE(ioctl, IS_NEW_DESCRIPTOR, 0),
#ifdef SYS_close_range
    UNDONE(close_range, IS_NEW_DESCRIPTOR, 1),
#endif

    CHANGES_FILE(openat, 1), CHANGES_FILE(mkdirat, 1), CHANGES_FILE(unlinkat, 1),
    CHANGES_FILE(renameat, 3), CHANGES_FILE(renameat2, 3), CHANGES_FILE(linkat, 3),
    CHANGES_FILE(symlinkat, 2), CHANGES_FILE(fchmodat, 1), CHANGES_FILE(truncate, 0),

#ifdef __x86_64__
    FREE(stat), FREE(lstat), FREE(access), FREE(readlink), FREE(arch_prctl), UNDONE(pipe),
    FREE(poll), UNDONE(epoll_wait, IS_NEW_DESCRIPTOR, 0),
    UNDONE(dup2, IS_NEW_DESCRIPTOR, 1), UNDONE(open, ONLY_READS, 1), CHANGES_FILE(open, 0),
    CHANGES_FILE(creat, 0), CHANGES_FILE(mkdir, 0), CHANGES_FILE(rmdir, 0),
    CHANGES_FILE(unlink, 0), CHANGES_FILE(rename, 1), CHANGES_FILE(link, 1),
    CHANGES_FILE(symlink, 1), CHANGES_FILE(chmod, 0), NAMED(vfork),
#endif

    NAMED(brk), NAMED(chdir), NAMED(fchdir), NAMED(umask), NAMED(kill), NAMED(tgkill),
    NAMED(sigaltstack), NAMED(prctl), NAMED(setpriority), NAMED(sched_setaffinity), NAMED(socket),
    NAMED(setpgid), NAMED(setsid), NAMED(mlock), NAMED(mlockall), NAMED(clone),
};
/* clang-format on */

#define RULES_END (rules + sizeof rules / sizeof *rules)

/* ---- The filter ---- */

struct code {
    unsigned short length;
    struct sock_filter instructions[BPF_MAXINSNS];
};

static void emit(struct code *code, uint16_t operation, uint32_t operand, uint8_t if_true,
                 uint8_t if_false)
{
    code->instructions[code->length++] =
        (struct sock_filter){operation, if_true, if_false, operand};
}

/* Both of our processors put the low half first. */
static void load_argument(struct code *code, unsigned argument, bool high_half)
{
    emit(code, BPF_LD | BPF_W | BPF_ABS,
         offsetof(struct seccomp_data, args) + argument * sizeof(uint64_t) +
             high_half * sizeof(uint32_t),
         0, 0);
}

/* Each test goes on to the next instruction if it holds, and skips that one if not. */
static void test_range(struct code *code, uint32_t least, uint32_t bound)
{
    emit(code, BPF_JMP | BPF_JGE | BPF_K, least, 0, 2);
    emit(code, BPF_JMP | BPF_JGE | BPF_K, bound, 1, 0);
}

/* The address's high half is loaded. */
static void test_new_mapping(struct code *code, unsigned argument)
{
    uint64_t first = (uintptr_t)mt_sched_next_mapping, bound = (uintptr_t)zone_start(ZONE_COUNT);

    emit(code, BPF_JMP | BPF_JGE | BPF_K, (uint32_t)(bound >> 32), 5, 0);
    emit(code, BPF_JMP | BPF_JGT | BPF_K, (uint32_t)(first >> 32), 3, 0);
    emit(code, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)(first >> 32), 0, 3);
    load_argument(code, argument, false);
    emit(code, BPF_JMP | BPF_JGE | BPF_K, (uint32_t)first, 0, 1);
}

static void test_argument(struct code *code, const struct rule *rule,
                          struct descriptor_bounds descriptors)
{
    load_argument(code, rule->argument,
                  rule->test == IS_NEW_MAPPING || rule->test == IS_OUR_GROWTH);
    switch (rule->test) {
    case IS_NULL:
        emit(code, BPF_JMP | BPF_JEQ | BPF_K, 0, 0, 3);
        load_argument(code, rule->argument, true);
        emit(code, BPF_JMP | BPF_JEQ | BPF_K, 0, 0, 1);
        break;
    case IS_VALUE:
        emit(code, BPF_JMP | BPF_JEQ | BPF_K, rule->value, 0, 1);
        break;
    case HAS_VALUE_BITS:
        emit(code, BPF_JMP | BPF_JSET | BPF_K, rule->value, 0, 1);
        break;
    case ONLY_READS:
        emit(code, BPF_JMP | BPF_JSET | BPF_K, O_ACCMODE | O_CREAT | O_TRUNC, 1, 0);
        break;
    case IS_OUR_GROWTH:
        emit(code, BPF_JMP | BPF_JGE | BPF_K, (uint32_t)((uintptr_t)zone_start(ZONE_HEAP) >> 32), 0,
             4);
        emit(code, BPF_JMP | BPF_JGE | BPF_K,
             (uint32_t)((uintptr_t)zone_start(ZONE_MAPPINGS) >> 32), 3, 0);
        load_argument(code, 3, false);
        emit(code, BPF_JMP | BPF_JSET | BPF_K, MAP_FIXED_NOREPLACE, 0, 1);
        break;
    case IS_NEW_DESCRIPTOR:
        test_range(code, (uint32_t)descriptors.first_new, (uint32_t)descriptors.first_aside);
        break;
    default:
        test_new_mapping(code, rule->argument);
    }
}

static void compile_rule(struct code *code, const struct rule *rule,
                         struct descriptor_bounds descriptors)
{
    emit(code, BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr), 0, 0);
    emit(code, BPF_JMP | BPF_JEQ | BPF_K, rule->number, 0, 0);

    unsigned body = code->length;
    if (rule->test != ALWAYS)
        test_argument(code, rule, descriptors);
    emit(code, BPF_RET | BPF_K, SECCOMP_RET_ALLOW, 0, 0);
    code->instructions[body - 1].jf = (uint8_t)(code->length - body);
}

static void compile(struct code *code, struct descriptor_bounds descriptors,
                    enum isolation isolation)
{
    code->length = 0;
    for (const struct rule *rule = rules; rule < RULES_END; rule++) {
        if (rule->needs > isolation)
            continue;
        compile_rule(code, rule, descriptors);

        struct rule one = {.number = rule->number, .test = IS_VALUE, .argument = rule->argument};
        for (; rule->test == IS_NEW_DESCRIPTOR && one.value < 32; one.value++)
            if (descriptors.renewed >> one.value & 1)
                compile_rule(code, &one, descriptors);
    }
    emit(code, BPF_RET | BPF_K, SECCOMP_RET_TRAP, 0, 0);
}

/* ---- Being stopped ---- */

static struct lasting_call *stopped_by;

static const char *path_in(const ucontext_t *context, unsigned argument)
{
#ifdef __x86_64__
    static const int registers[] = {REG_RDI, REG_RSI, REG_RDX, REG_R10};

    return (const char *)context->uc_mcontext.gregs[registers[argument]];
#else
    return (const char *)context->uc_mcontext.regs[argument];
#endif
}

/* Asks for the least isolation under which a rule might let it pass. */
static void on_lasting_call(int signal, siginfo_t *info, void *context)
{
    struct lasting_call *call = stopped_by;
    enum isolation in_force = call->needs;

    call->needs = FORKS;
    snprintf(call->text, sizeof call->text, "system call %d", info->si_syscall);
    for (const struct rule *rule = rules; rule < RULES_END && call->needs == FORKS; rule++) {
        if (rule->number != info->si_syscall)
            continue;
        call->needs = rule->needs > in_force ? rule->needs : FORKS;
        snprintf(call->text, sizeof call->text, "%s", rule->name);
        if (rule->test == IS_A_PATH)
            snprintf(call->path, sizeof call->path, "%s", path_in(context, rule->argument));
    }
    mt_sched_exit(STATUS_NO_VERDICT);
}

void mt_sched_on_lasting_call(struct lasting_call *call)
{
    struct sigaction action = {.sa_sigaction = on_lasting_call,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK};

    stopped_by = call;
    REAL(sigaction)(SIGSYS, &action, NULL);
}

bool mt_sched_filter_calls(struct descriptor_bounds descriptors, enum isolation isolation)
{
    struct code code;

    compile(&code, descriptors, isolation);
    return REAL(prctl)(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           REAL(syscall)(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW,
                         &(struct sock_fprog){code.length, code.instructions}) == 0;
}
