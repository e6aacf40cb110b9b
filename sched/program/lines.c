/* Source lines for code addresses, from binutils' addr2line. */
#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <link.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sched/program/program.h"

/* Shared, since shrinking fails in the same place in hundreds of processes. */
static struct cache {
    unsigned count;
    struct {
        uintptr_t address;
        char text[120];
    } entries[4096];
} *cache;

static struct {
    pid_t owner;
    const struct link_map *module;
    int socket;
} helper;

void mt_sched_lines_init(void)
{
    cache = mt_sched_map_shared(sizeof *cache);
}

static void start_helper(const struct link_map *module)
{
    char program[] = "addr2line", flag[] = "-se", executable[64];
    char *arguments[] = {program, flag, *module->l_name ? module->l_name : executable, NULL};
    posix_spawn_file_actions_t actions;
    int ends[2] = {-1, -1};
    pid_t ignored;

    if (helper.owner)
        close(helper.socket);
    snprintf(executable, sizeof executable, "/proc/%d/exe", getpid());
    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawnp(&ignored, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    helper.owner = getpid();
    helper.module = module;
    helper.socket = ends[0];
}

/* Leaves "" if there is no answer. */
static void ask_helper(const struct link_map *module, uintptr_t address, char *text, size_t room)
{
    size_t length = (size_t)snprintf(text, room, "%" PRIxPTR "\n", address - module->l_addr);

    if (helper.owner != getpid() || helper.module != module)
        start_helper(module);
    send(helper.socket, text, length, MSG_NOSIGNAL);
    length = 0;
    for (char c; read(helper.socket, &c, 1) == 1 && c != '\n';)
        if (length + 1 < room)
            text[length++] = c;
    text[length] = '\0';

    char *remark = strstr(text, " (discriminator");
    if (remark)
        *remark = '\0';
    if (strchr(text, '?'))
        *text = '\0';
}

static void look_up(uintptr_t address, char *text, size_t room)
{
    struct link_map *module;
    Dl_info info;
    size_t offset;

    *text = '\0';
    if (dladdr1((void *)address, &info, (void **)&module, RTLD_DL_LINKMAP))
        ask_helper(module, address, text, room);

    const char *function = *text ? NULL : mt_sched_symbol_name((void *)address, true, &offset);
    if (function)
        snprintf(text, room, "%s+%zu", function, offset);
}

const char *mt_sched_source_line(uintptr_t address)
{
    struct thread *running = now.current;
    unsigned index = 0;

    while (index < cache->count && cache->entries[index].address != address)
        index++;
    if (index == sizeof cache->entries / sizeof *cache->entries)
        return NULL;
    if (index == cache->count) {
        now.current = NULL; /* so that the calls below are the real ones */
        look_up(address, cache->entries[index].text, sizeof cache->entries[index].text);
        now.current = running;
        cache->entries[cache->count++].address = address;
    }
    return *cache->entries[index].text ? cache->entries[index].text : NULL;
}
