/* No pragma reaches the call that a builtin becomes, and std::string and std::copy use nothing
 * else. So the assembler renames those. SPDX-License-Identifier: MIT */
#pragma GCC system_header

__asm__(".set memcmp, mt_sched_builtin_memcmp_; .set strlen, mt_sched_builtin_strlen_");

/* A C program is more likely to have its own function of such a name, than to use the builtin. */
#ifdef __cplusplus
__asm__(".set memchr, mt_sched_builtin_memchr_; .set wmemchr, mt_sched_builtin_wmemchr_;"
        ".set wmemcpy, mt_sched_builtin_wmemmove_; .set wmemmove, mt_sched_builtin_wmemmove_;"
        ".set wmemset, mt_sched_builtin_wmemset_; .set wmemcmp, mt_sched_builtin_wmemcmp_");
#endif

/* Clang instruments its copies. gcc does not, and makes a short one with no call at all. */
#ifndef __clang__
void *mt_sched_copy_(void *, const void *, __SIZE_TYPE__) __asm__("mt_sched_builtin_memmove_")
    __attribute__((__nothrow__));
void *mt_sched_fill_(void *, int, __SIZE_TYPE__) __asm__("mt_sched_builtin_memset_")
    __attribute__((__nothrow__));
#define __builtin_memcpy(...) mt_sched_copy_(__VA_ARGS__)
#define __builtin_memmove(...) mt_sched_copy_(__VA_ARGS__)
#define __builtin_memset(...) mt_sched_fill_(__VA_ARGS__)
#endif
