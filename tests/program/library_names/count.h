/* In a header, since a report must name this file and not its includer. */
static inline void *count(void *counter)
{
    ++*(int *)counter;
    return counter;
}
