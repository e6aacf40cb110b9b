/* The ways to start a program that cannot be passed on as they are. Each goes by one that can. */
#include <stdarg.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/support/calls.h"

/* The child could not return through a function of ours. */
REPLACES pid_t vfork(void)
{
    return FORWARD(fork());
}

/* Copies the words up to the NULL, if there is somewhere to put them, and counts them with it. */
static size_t gather(const char *first, va_list *rest, char **words)
{
    size_t count = 0;

    for (char *word = (char *)first;; word = va_arg(*rest, char *)) {
        if (words)
            words[count] = word;
        count++;
        if (!word)
            return count;
    }
}

#define EXEC_LIST(name, vector_call, environment)               \
    REPLACES int name(const char *path, const char *first, ...) \
    {                                                           \
        va_list rest;                                           \
                                                                \
        if (mt_sched_running)                                   \
            mt_sched_only_in_lead_in(#name, CALLER);            \
        va_start(rest, first);                                  \
        char *words[gather(first, &rest, NULL)];                \
        va_end(rest);                                           \
        va_start(rest, first);                                  \
        gather(first, &rest, words);                            \
        char **variables = environment;                         \
        va_end(rest);                                           \
        return REAL(vector_call)(path, words, variables);       \
    }

EXEC_LIST(execl, execve, environ)
EXEC_LIST(execlp, execvpe, environ)
EXEC_LIST(execle, execve, va_arg(rest, char **))
