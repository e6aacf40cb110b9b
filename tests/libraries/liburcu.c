/* liburcu's default flavour: readers take no fence, and the writer uses membarrier. */
#include <pthread.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

#include "planted.h"

static struct setting {
    int low, high;
} *current;

/* liburcu publishes a pointer by a volatile store and reads it by a volatile load, which by C11's
 * rules orders nothing. So filling in a setting really does race with reading it. */
const char *__tsan_default_suppressions(void);
const char *__tsan_default_suppressions(void)
{
    return getenv("NO_SUPPRESSION") ? "" : "race:^new_setting$\n";
}

__attribute__((noinline)) static struct setting *new_setting(int low)
{
    struct setting *setting = malloc(sizeof *setting);

    *setting = (struct setting){low, low + 1};
    return setting;
}

static void *read_settings(void *result)
{
    urcu_memb_register_thread();
    for (int i = 0; i < 2; i++) {
        urcu_memb_read_lock();

        const struct setting *setting = rcu_dereference(current);
        if (is_planted("early_unlock"))
            urcu_memb_read_unlock();
        sched_yield();
        assert(setting->high == setting->low + 1);
        if (!is_planted("early_unlock"))
            urcu_memb_read_unlock();
    }
    urcu_memb_unregister_thread();
    return result;
}

int main(int argc, char **argv)
{
    pthread_t readers[2];

    plant(argc, argv);
    current = new_setting(0);
    for (int i = 0; i < 2; i++)
        pthread_create(&readers[i], NULL, read_settings, NULL);
    for (int low = 1; low <= 2; low++) {
        struct setting *old = current;

        rcu_assign_pointer(current, new_setting(low));
        if (!is_planted("no_grace_period"))
            urcu_memb_synchronize_rcu();
        free(old);
    }
    for (int i = 0; i < 2; i++)
        pthread_join(readers[i], NULL);
    return 0;
}
