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

/* When a call leaves nothing behind, as a test of one argument. One that is not listed never does.
 */
enum test {
    ALWAYS,
    NEVER, /* it is listed for its name */
    IS_NULL,
    IS_VALUE,
    HAS_VALUE_BITS,
    ONLY_READS, /* the flags of an open */
    IS_NEW_DESCRIPTOR,
    IS_NEW_MAPPING,
    IS_A_PATH /* it changes that file */
};

struct rule {
    const char *name;
    uint16_t number;
    uint8_t test, argument;
    uint32_t value;
};

/* clang-format off */
#define IF(call, ...) {#call, SYS_##call, __VA_ARGS__}
#define ANY(call) {#call, SYS_##call, ALWAYS}
#define NAMED(call) {#call, SYS_##call, NEVER}

/* A call passes if any of its rules says so. */
static const struct rule rules[] = {
    /* Questions. */
    ANY(getrusage), ANY(fstat), ANY(newfstatat), ANY(statx), ANY(statfs), ANY(fstatfs),
    ANY(faccessat), ANY(readlinkat), ANY(getcwd), ANY(getdents64), ANY(uname), ANY(sysinfo),
    ANY(getpid), ANY(getppid), ANY(gettid), ANY(getuid), ANY(geteuid), ANY(getgid), ANY(getegid),
    ANY(getrandom), ANY(getcpu), ANY(sched_getaffinity), ANY(sched_get_priority_min),
    ANY(sched_get_priority_max), ANY(clock_gettime), ANY(clock_getres), ANY(gettimeofday),
    ANY(times), IF(prlimit64, IS_NULL, 2), IF(rt_sigaction, IS_NULL, 1),
    IF(ioctl, IS_VALUE, 1, TCGETS), IF(ioctl, IS_VALUE, 1, TIOCGWINSZ),
    IF(fcntl, IS_VALUE, 1, F_GETFD), IF(fcntl, IS_VALUE, 1, F_GETFL),

    /* What is over at once, or is put back. */
    ANY(futex), ANY(sched_yield), ANY(rt_sigprocmask), ANY(rt_sigreturn), ANY(exit_group),
    ANY(read), ANY(readv), ANY(pread64), ANY(write), ANY(writev), ANY(pwrite64), ANY(lseek),
    ANY(fsync), ANY(fdatasync),

    /* New descriptors, which are closed. */
    IF(openat, ONLY_READS, 2), ANY(dup), ANY(pipe2), ANY(eventfd2), ANY(socketpair),
    ANY(epoll_create1), ANY(memfd_create), IF(dup3, IS_NEW_DESCRIPTOR, 1),
    IF(close, IS_NEW_DESCRIPTOR, 0), IF(fcntl, IS_NEW_DESCRIPTOR, 0),
    IF(ftruncate, IS_NEW_DESCRIPTOR, 0), IF(epoll_ctl, IS_NEW_DESCRIPTOR, 0),
#ifdef SYS_close_range
    IF(close_range, IS_NEW_DESCRIPTOR, 1),
#endif

    /* New mappings, which are dropped; and the growth of our heap and stacks. */
    IF(mmap, IS_NEW_MAPPING, 0), IF(munmap, IS_NEW_MAPPING, 0), IF(mprotect, IS_NEW_MAPPING, 0),
    IF(madvise, IS_NEW_MAPPING, 0), IF(mmap, HAS_VALUE_BITS, 3, MAP_FIXED_NOREPLACE),

    IF(openat, IS_A_PATH, 1), IF(mkdirat, IS_A_PATH, 1), IF(unlinkat, IS_A_PATH, 1),
    IF(renameat, IS_A_PATH, 3), IF(renameat2, IS_A_PATH, 3), IF(linkat, IS_A_PATH, 3),
    IF(symlinkat, IS_A_PATH, 2), IF(fchmodat, IS_A_PATH, 1), IF(truncate, IS_A_PATH, 0),

#ifdef __x86_64__
    ANY(stat), ANY(lstat), ANY(access), ANY(readlink), ANY(pipe), ANY(arch_prctl),
    IF(dup2, IS_NEW_DESCRIPTOR, 1), IF(open, ONLY_READS, 1), IF(open, IS_A_PATH, 0),
    IF(creat, IS_A_PATH, 0), IF(mkdir, IS_A_PATH, 0), IF(rmdir, IS_A_PATH, 0),
    IF(unlink, IS_A_PATH, 0), IF(rename, IS_A_PATH, 1), IF(link, IS_A_PATH, 1),
    IF(symlink, IS_A_PATH, 1), IF(chmod, IS_A_PATH, 0), NAMED(vfork),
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
         offsetof(struct seccomp_data, args) + 8 * argument + 4 * high_half, 0, 0);
}

/* Each test goes on to the next instruction if it holds, and skips that one if not. */
static void test_range(struct code *code, uint32_t least, uint32_t bound)
{
    emit(code, BPF_JMP | BPF_JGE | BPF_K, least, 0, 2);
    emit(code, BPF_JMP | BPF_JGE | BPF_K, bound, 1, 0);
}

static void test_argument(struct code *code, const struct rule *rule,
                          struct descriptor_bounds descriptors)
{
    load_argument(code, rule->argument, rule->test == IS_NEW_MAPPING);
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
    case IS_NEW_DESCRIPTOR:
        test_range(code, (uint32_t)descriptors.first_new, (uint32_t)descriptors.first_aside);
        break;
    default:
        test_range(code, (uint32_t)((uintptr_t)zone_start(ZONE_MAPPINGS) >> 32),
                   (uint32_t)((uintptr_t)zone_start(ZONE_COUNT) >> 32));
    }
}

static void compile(struct code *code, struct descriptor_bounds descriptors, bool lets_files_change)
{
    code->length = 0;
    for (const struct rule *rule = rules; rule < RULES_END; rule++) {
        if (rule->test == NEVER || (rule->test == IS_A_PATH && !lets_files_change))
            continue;
        emit(code, BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr), 0, 0);
        emit(code, BPF_JMP | BPF_JEQ | BPF_K, rule->number, 0, 0);

        unsigned body = code->length;
        if (rule->test != ALWAYS && rule->test != IS_A_PATH)
            test_argument(code, rule, descriptors);
        emit(code, BPF_RET | BPF_K, SECCOMP_RET_ALLOW, 0, 0);
        code->instructions[body - 1].jf = (uint8_t)(code->length - body);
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

static void on_lasting_call(int signal, siginfo_t *info, void *context)
{
    struct lasting_call *call = stopped_by;

    call->lasts = LASTS_IN_PROCESS;
    snprintf(call->text, sizeof call->text, "system call %d", info->si_syscall);
    for (const struct rule *rule = rules; rule < RULES_END; rule++) {
        if (rule->number == info->si_syscall && rule->test == IS_A_PATH) {
            call->lasts = LASTS_IN_FILES;
            snprintf(call->text, sizeof call->text, "%s", path_in(context, rule->argument));
        } else if (rule->number == info->si_syscall) {
            snprintf(call->text, sizeof call->text, "%s", rule->name);
        }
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

bool mt_sched_filter_calls(struct descriptor_bounds descriptors, bool lets_files_change)
{
    struct code code;

    compile(&code, descriptors, lets_files_change);
    return REAL(prctl)(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           REAL(syscall)(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW,
                         &(struct sock_fprog){code.length, code.instructions}) == 0;
}
