/* What else ThreadSanitizer's runtime exports. */
#include <malloc.h>
#include <stdio.h>

#include "sched/program/abi/accesses.h"

/* ---- Accesses that a program or library reports by hand ---- */

#define ACCESS_AT(name, size, write, ...)                                                 \
    REPLACES void __tsan_##name(const volatile void *address, __VA_ARGS__)                \
    {                                                                                     \
        mt_sched_program_access(address, size, write,                                     \
                                position_of_call(caller ?: __builtin_return_address(0))); \
    }

#define ACCESSES_AT(size)                                       \
    ACCESS_AT(read##size##_pc, size, false, const void *caller) \
    ACCESS_AT(write##size##_pc, size, true, const void *caller)

ACCESSES_AT(1)
ACCESSES_AT(2)
ACCESSES_AT(4)
ACCESSES_AT(8)
ACCESSES_AT(16)
ACCESS_AT(read_range_pc, size, false, size_t size, const void *caller)
ACCESS_AT(write_range_pc, size, true, size_t size, const void *caller)
ACCESS_AT(external_read, 1, false, const void *caller, void *tag)
ACCESS_AT(external_write, 1, true, const void *caller, void *tag)

#define UNALIGNED(bits)                                                                  \
    REPLACES uint##bits##_t __sanitizer_unaligned_load##bits(const void *address)        \
    {                                                                                    \
        uint##bits##_t value;                                                            \
                                                                                         \
        mt_sched_program_access(address, sizeof value, false, CALLER);                   \
        memcpy(&value, address, sizeof value);                                           \
        return value;                                                                    \
    }                                                                                    \
    REPLACES void __sanitizer_unaligned_store##bits(void *address, uint##bits##_t value) \
    {                                                                                    \
        mt_sched_program_access(address, sizeof value, true, CALLER);                    \
        memcpy(address, &value, sizeof value);                                           \
    }

UNALIGNED(16)
UNALIGNED(32)
UNALIGNED(64)

/* ---- Questions ---- */

#define ANSWERS(type, name, ...) \
    REPLACES type name(void)     \
    {                            \
        return __VA_ARGS__;      \
    }

static char token;

/* A program's fibers count as the thread that runs them, so one token does for all. */
ANSWERS(void *, __tsan_create_fiber, &token)
ANSWERS(void *, __tsan_get_current_fiber, &token)
ANSWERS(void *, __tsan_external_register_tag, &token)
ANSWERS(void *, __tsan_get_current_report, NULL)
ANSWERS(int, RunningOnValgrind, 0)
ANSWERS(double, ValgrindSlowdown, 10)
ANSWERS(int, __sanitizer_acquire_crash_state, 1)

/* These say that they could not. */
ANSWERS(int, __sanitizer_install_malloc_and_free_hooks, 0)
ANSWERS(int, __sanitizer_get_module_and_offset_for_pc, 0)
ANSWERS(const char *, __sanitizer_get_report_path, NULL)

REPLACES const char *ThreadSanitizerQuery(const char *query)
{
    return strcmp(query, "pure_happens_before") == 0 ? "1" : "0";
}

REPLACES size_t __sanitizer_get_estimated_allocated_size(size_t size)
{
    return size;
}

REPLACES size_t __sanitizer_get_allocated_size(void *block)
{
    return malloc_usable_size(block);
}

REPLACES size_t __sanitizer_get_allocated_size_fast(void *block)
{
    return malloc_usable_size(block);
}

/* Each of these gives a list of strings that ends with an empty one. */
REPLACES void __sanitizer_symbolize_pc(void *pc, const char *format, char *words, size_t size)
{
    memset(words, 0, size);
}

REPLACES void __sanitizer_symbolize_global(void *data, const char *format, char *words, size_t size)
{
    memset(words, 0, size);
}

/* ---- Calls that change nothing that we check ---- */

#define NOTHING(name)        \
    REPLACES void name(void) \
    {                        \
    }

/* clang-format off */

/* ThreadSanitizer does nothing for these either, or only words its reports by them. */
NOTHING(AnnotateCondVarSignal) NOTHING(AnnotateCondVarSignalAll) NOTHING(AnnotateCondVarWait)
NOTHING(AnnotateEnableRaceDetection) NOTHING(AnnotateExpectRace) NOTHING(AnnotateFlushExpectedRaces)
NOTHING(AnnotateFlushState) NOTHING(AnnotateMemoryIsInitialized) NOTHING(AnnotateNewMemory)
NOTHING(AnnotateMemoryIsUninitialized) NOTHING(AnnotateMutexIsNotPHB) NOTHING(AnnotateNoOp)
NOTHING(AnnotateMutexIsUsedAsCondVar) NOTHING(AnnotatePCQCreate) NOTHING(AnnotatePCQDestroy)
NOTHING(AnnotatePCQGet) NOTHING(AnnotatePCQPut) NOTHING(AnnotatePublishMemoryRange)
NOTHING(AnnotateUnpublishMemoryRange) NOTHING(AnnotateThreadName) NOTHING(AnnotateTraceMemory)
NOTHING(__tsan_external_assign_tag) NOTHING(__tsan_external_register_header)
NOTHING(__tsan_flush_memory) NOTHING(__tsan_on_thread_idle) NOTHING(__tsan_set_fiber_name)
NOTHING(__sanitizer_purge_allocator) NOTHING(__sanitizer_sandbox_on_notify)
NOTHING(__sanitizer_print_stack_trace) NOTHING(__sanitizer_report_error_summary)
NOTHING(__sanitizer_set_death_callback) NOTHING(__sanitizer_set_report_fd)
NOTHING(__sanitizer_set_report_path)

/* These would only hide orders that there really are, or check how an annotated lock is used. */
NOTHING(AnnotateIgnoreSyncBegin) NOTHING(AnnotateIgnoreSyncEnd)
NOTHING(__tsan_switch_to_fiber) NOTHING(__tsan_destroy_fiber)
NOTHING(AnnotateRWLockCreate) NOTHING(AnnotateRWLockCreateStatic) NOTHING(AnnotateRWLockDestroy)
NOTHING(__tsan_mutex_create) NOTHING(__tsan_mutex_destroy) NOTHING(__tsan_check_no_mutexes_held)

/* For -fsanitize-coverage. libFuzzer has its own. */
#define COVERAGE(name) NOTHING(__sanitizer_cov_##name)
#define EACH_SIZE(name) COVERAGE(name##1) COVERAGE(name##2) COVERAGE(name##4) COVERAGE(name##8)
EACH_SIZE(trace_cmp) EACH_SIZE(trace_const_cmp) EACH_SIZE(load) EACH_SIZE(store)
COVERAGE(load16) COVERAGE(store16) COVERAGE(trace_cmp) COVERAGE(trace_div4) COVERAGE(trace_div8)
COVERAGE(trace_gep) COVERAGE(trace_switch) COVERAGE(trace_pc_indir) COVERAGE(trace_pc_guard)
COVERAGE(trace_pc_guard_init) COVERAGE(8bit_counters_init) COVERAGE(bool_flag_init)
COVERAGE(pcs_init) COVERAGE(dump) COVERAGE(reset)
NOTHING(__sanitizer_dump_coverage) NOTHING(__sanitizer_dump_trace_pc_guard_coverage)

/* ---- Calls that are not modelled ---- */

#define REFUSED(name) REPLACES void name(void) { mt_sched_refuse(#name, CALLER); }
#define JAVA(name) REFUSED(__tsan_java_##name)
#define REPORT(name) REFUSED(__tsan_get_report_##name)
JAVA(init) JAVA(fini) JAVA(alloc) JAVA(free) JAVA(move) JAVA(find) JAVA(finalize) JAVA(acquire)
JAVA(release) JAVA(release_store) JAVA(mutex_lock) JAVA(mutex_unlock) JAVA(mutex_lock_rec)
JAVA(mutex_unlock_rec) JAVA(mutex_read_lock) JAVA(mutex_read_unlock)
REPORT(data) REPORT(loc) REPORT(loc_object_type) REPORT(mop) REPORT(mutex) REPORT(stack)
REPORT(tag) REPORT(thread) REPORT(unique_tid)
REFUSED(__tsan_get_alloc_stack) REFUSED(__tsan_locate_address) REFUSED(__sanitizer_get_ownership)
REFUSED(__sanitizer_get_allocated_begin) REFUSED(__sanitizer_get_current_allocated_bytes)
REFUSED(__sanitizer_get_heap_size) REFUSED(__sanitizer_get_free_bytes)
REFUSED(__sanitizer_get_unmapped_bytes)
