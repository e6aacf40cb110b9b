#include "sched/program/lines.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <link.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/program/symbols.h"
#include "sched/report/names.h"

static struct {
    pid_t owner;
    const struct link_map *module;
    int socket;
} helper;

static void start_helper(const struct link_map *module)
{
    char program[] = "addr2line", flag[] = "-se", executable[64];
    char *arguments[] = {program, flag, *module->l_name ? module->l_name : executable, NULL};
    posix_spawn_file_actions_t actions;
    int ends[2] = {-1, -1};
    pid_t ignored;

    if (helper.owner)
        REAL(close)(helper.socket);
    snprintf(executable, sizeof executable, "/proc/%d/exe", REAL(getpid)());
    REAL(socketpair)(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    REAL(posix_spawnp)(&ignored, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    REAL(close)(ends[1]);
    helper.owner = REAL(getpid)();
    helper.module = module;
    helper.socket = ends[0];
}

/* Leaves "" if there is no answer. */
static void ask_helper(const struct link_map *module, uintptr_t address, char *text, size_t room)
{
    size_t length = (size_t)snprintf(text, room, "%" PRIxPTR "\n", address - module->l_addr);

    if (helper.owner != REAL(getpid)() || helper.module != module)
        start_helper(module);
    REAL(send)(helper.socket, text, length, MSG_NOSIGNAL);
    length = 0;
    for (char c; REAL(read)(helper.socket, &c, 1) == 1 && c != '\n';)
        if (length + 1 < room)
            text[length++] = c;
    text[length] = '\0';

    char *remark = strstr(text, " (discriminator");
    if (remark)
        *remark = '\0';
    if (strchr(text, '?'))
        *text = '\0';
}

const char *mt_sched_source_line(uintptr_t address)
{
    struct link_map *module;
    Dl_info info;
    char text[120] = "";
    size_t offset;

    if (!mt_sched_symbolizer.is_hasty &&
        dladdr1((void *)address, &info, (void **)&module, RTLD_DL_LINKMAP))
        ask_helper(module, address, text, sizeof text);
    if (*text)
        return mt_sched_format("%s", text);

    const char *function = mt_sched_symbol_name((void *)address, true, &offset);
    return function ? mt_sched_format("%s+%zu", function, offset) : NULL;
}
