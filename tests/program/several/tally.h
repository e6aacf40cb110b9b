__attribute__((always_inline)) static inline void tally(volatile int *count)
{
    *count += 1;
}
