/* Alone in its file, so that a program with a main of its own, such as a fuzzer, leaves it out. */
#include "sched/scenario/scenario.h"

int main(int argc, char **argv)
{
    return mt_sched_command(argc, argv);
}
