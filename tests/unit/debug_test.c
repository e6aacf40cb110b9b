/* Each abort of MT_LIST_DEBUG. The *_debug variants of the other tests look for false alarms. */
#define MT_LIST_DEBUG
#define MT_LIST_DEBUG_TIMEOUT_MS 40

#include "picture.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static FILE *child_stderr;

/* Returns 1 in a child whose stderr is kept, and 0 in the parent once that child has aborted. */
static int in_child(void)
{
    int status;

    child_stderr = tmpfile();
    assert_non_null(child_stderr);
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        dup2(fileno(child_stderr), STDERR_FILENO);
        alarm(20);
        return 1;
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    return 0;
}

static void expect_message(int line, const char *call, const void *node, const char *problem)
{
    char expected[256], message[512] = "";

    snprintf(expected, sizeof(expected), "%s:%d: %s(%p): %s", __FILE__, line, call, node, problem);
    assert_int_equal(fseek(child_stderr, 0, SEEK_SET), 0);
    assert_non_null(fgets(message, sizeof(message), child_stderr));
    fclose(child_stderr);
    message[strlen(expected)] = '\0';
    assert_string_equal(message, expected);
}

/* The message must name this line, the call and its first argument. */
#define ABORTS(problem, call, ...)                                       \
    do {                                                                 \
        if (in_child()) {                                                \
            (void)call(__VA_ARGS__);                                     \
            _exit(0);                                                    \
        }                                                                \
        expect_message(__LINE__, #call, FIRST(__VA_ARGS__, 0), problem); \
    } while (0)
#define FIRST(first, ...) first

static const char self_wait[] = "waits for a pointer that this thread holds";
static const char not_locked[] = "unlocks a pointer that is not locked";
static const char beside_itself[] = "adds an element next to itself";

TEST(waiting_for_oneself)
{
    given("H=A=B= X=");
    (void)mt_list_lock_full(A);
    ABORTS(self_wait, mt_list_delete, A);
    ABORTS(self_wait, mt_list_delete, B);
    ABORTS(self_wait, mt_list_pop, H);
    ABORTS(self_wait, mt_list_try_insert, H, X);
    ABORTS(self_wait, mt_list_peek_next, H);
}

TEST(locking_inside_a_scan)
{
    struct item *item;
    struct mt_list back;

    given("H=A=");
    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, H, link, back) {
        ABORTS(self_wait, mt_list_delete, &item->link);
        ABORTS(self_wait, mt_list_append, H, X);
        item = NULL;
    }
    ABORTS(self_wait, mt_list_try_append, H, A); /* removed, and never unlocked */
}

TEST(unlocking_inside_a_scan)
{
    struct item *item;
    struct mt_list back;

    given("H=A=");
    const int scan_line = __LINE__ + 2;
    if (in_child()) {
        MT_LIST_FOR_EACH_ENTRY_LOCKED (item, H, link, back)
            mt_list_unlock_full(&item->link, back);
        _exit(0);
    }
    expect_message(scan_line, "MT_LIST_FOR_EACH_ENTRY_LOCKED", H, not_locked);
}

static void unlock_link_aborts(struct mt_list ends, const char *problem)
{
    const int call_line = __LINE__ + 2;
    if (in_child()) {
        mt_list_unlock_link(ends);
        _exit(0);
    }
    expect_message(call_line, "mt_list_unlock_link", ends.prev, problem);
}

TEST(unlocking_what_is_not_locked)
{
    given("H=A=B=");
    ABORTS(not_locked, mt_list_unlock_self, A);
    ABORTS(not_locked, mt_list_unlock_elem, A, ends_of(H, B));
    ABORTS(not_locked, mt_list_unlock_full, X, ends_of(A, B));
    ABORTS(not_locked, mt_list_unlock_full, A, ends_of(H, B));
    ABORTS(not_locked, _mt_list_unlock_next, A, B);
    ABORTS(not_locked, _mt_list_unlock_prev, A, H);
    unlock_link_aborts(ends_of(A, B), not_locked);
    unlock_link_aborts(mt_list_lock_elem(A), not_locked);
    unlock_link_aborts(mt_list_try_lock_prev(A), "unlocks a link that is not locked");
}

TEST(adding_an_element_beside_itself)
{
    given("X= Y=Z=");
    ABORTS(beside_itself, mt_list_append, X, X);
    ABORTS(beside_itself, mt_list_insert, X, X);
    ABORTS(beside_itself, mt_list_try_append, X, X);
    ABORTS(beside_itself, mt_list_try_insert, X, X);
    ABORTS(beside_itself, mt_list_append_chain, Y, Y, Z);
    ABORTS(beside_itself, mt_list_insert_chain, Z, Y, Z);
}

static void *lock_and_forget(void *node)
{
    (void)mt_list_lock_elem(node);
    return NULL;
}

TEST(waiting_too_long_for_another_thread)
{
    pthread_t thread;

    given("H=A=");
    assert_int_equal(pthread_create(&thread, NULL, lock_and_forget, A), 0);
    pthread_join(thread, NULL);
    ABORTS("waited longer than MT_LIST_DEBUG_TIMEOUT_MS", mt_list_pop, H);
}

static struct mt_list_shared shared = MT_LIST_SHARED_INIT(shared);

TEST(nesting_on_a_shared_list)
{
    static const char nested[] = "is inside this thread's own scan or change";
    struct item *item, *inner;

    given("A= X=");
    mt_list_shared_init(&shared);
    mt_list_shared_append(&shared, A);
    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &shared, link) {
        ABORTS(nested, mt_list_begin_change, &shared);
        if (in_child()) {
            MT_LIST_FOR_EACH_ENTRY_SHARED (inner, &shared, link)
                _exit(0);
        }
        expect_message(__LINE__ - 3, "MT_LIST_FOR_EACH_ENTRY_SHARED", &shared, nested);
        ABORTS("ends what this thread has not begun", mt_list_end_change, &shared);
    }
    ABORTS("ends what this thread has not begun", mt_list_end_change, &shared);
    mt_list_begin_change(&shared);
    ABORTS(nested, mt_list_begin_change, &shared);
    mt_list_end_change(&shared);
}

TEST(changing_a_shared_list_unannounced)
{
    struct item *item;

    for (int deletes = 0; deletes < 2; deletes++) {
        given("A=");
        mt_list_shared_init(&shared);
        mt_list_shared_append(&shared, A);
        if (in_child()) {
            MT_LIST_FOR_EACH_ENTRY_SHARED (item, &shared, link)
                deletes ? (void)mt_list_delete(A) : (void)mt_list_lock_elem(A);
            _exit(0);
        }
        expect_message(__LINE__ - 4, "MT_LIST_FOR_EACH_ENTRY_SHARED", &shared,
                       "finds a pointer changed or locked outside mt_list_begin_change");
    }
}

TEST(more_shared_lists_at_once_than_are_noted)
{
    struct mt_list_shared lists[MT_LIST_DEBUG_VISITS_ + 2];

    for (int i = 0; i < MT_LIST_DEBUG_VISITS_ + 2; i++) {
        mt_list_shared_init(&lists[i]);
        mt_list_begin_change(&lists[i]);
    }
    for (int i = 0; i < MT_LIST_DEBUG_VISITS_ + 2; i++)
        mt_list_end_change(&lists[i]);
    ABORTS("ends what this thread has not begun", mt_list_end_change, &lists[0]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(waiting_for_oneself),
        cmocka_unit_test(locking_inside_a_scan),
        cmocka_unit_test(unlocking_inside_a_scan),
        cmocka_unit_test(unlocking_what_is_not_locked),
        cmocka_unit_test(adding_an_element_beside_itself),
        cmocka_unit_test(waiting_too_long_for_another_thread),
        cmocka_unit_test(nesting_on_a_shared_list),
        cmocka_unit_test(changing_a_shared_list_unannounced),
        cmocka_unit_test(more_shared_lists_at_once_than_are_noted),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
