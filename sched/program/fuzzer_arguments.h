/* Shares out the command line of a program that is a fuzz target. */
#ifndef SCHED_PROGRAM_FUZZER_ARGUMENTS_H
#define SCHED_PROGRAM_FUZZER_ARGUMENTS_H

struct command_line {
    int count;
    char **words;
};

struct fuzzer_arguments {
    struct command_line fuzzer, program;
    char **to_repeat; /* the program's own, with the -- before them */
};

struct fuzzer_arguments mt_sched_split_arguments(int argc, char **argv);

#endif
