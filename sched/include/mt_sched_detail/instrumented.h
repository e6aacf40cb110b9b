/* mt-sched-cc puts this before every source file. SPDX-License-Identifier: MIT
 *
 * The compiler cannot instrument the C library's copies and comparisons, so calls to them are
 * redirected. That is done here, and not by the linker, so as to leave the scheduler's own alone.
 */
#ifndef __ASSEMBLER__
#pragma redefine_extname memcpy __tsan_memcpy
#pragma redefine_extname memmove __tsan_memmove
#pragma redefine_extname memset __tsan_memset
#pragma redefine_extname memcmp mt_sched_memcmp_
#pragma redefine_extname strlen mt_sched_strlen_
#pragma redefine_extname strcmp mt_sched_strcmp_
#pragma redefine_extname strcpy mt_sched_strcpy_
#pragma redefine_extname strncpy mt_sched_strncpy_
#pragma redefine_extname strcat mt_sched_strcat_
#pragma redefine_extname sprintf mt_sched_sprintf_
#pragma redefine_extname snprintf mt_sched_snprintf_

/* These must wait while another thread has called flockfile. */
#pragma redefine_extname printf mt_sched_printf_
#pragma redefine_extname fprintf mt_sched_fprintf_
#pragma redefine_extname vfprintf mt_sched_vfprintf_
#pragma redefine_extname puts mt_sched_puts_
#pragma redefine_extname fputs mt_sched_fputs_
#pragma redefine_extname putchar mt_sched_putchar_
#pragma redefine_extname putc mt_sched_putc_
#pragma redefine_extname fputc mt_sched_fputc_
#pragma redefine_extname fwrite mt_sched_fwrite_
#pragma redefine_extname fflush mt_sched_fflush_
#pragma redefine_extname getc mt_sched_getc_
#pragma redefine_extname fgetc mt_sched_fgetc_
#pragma redefine_extname fgets mt_sched_fgets_
#pragma redefine_extname fread mt_sched_fread_

/* Before version 16, clang copies a struct with a call of its own making, which no pragma reaches.
 */
#if defined(__clang__) && __clang_major__ < 16
__asm__(".set memcpy, __tsan_memcpy; .set memmove, __tsan_memmove; .set memset, __tsan_memset");
#endif

#include "builtins.h"
#ifdef __clang__
#include "weak.h"
#endif

/* glibc's fortified copies are builtins, which would go round all that. A source file may ask for
 * them whatever the flags are, so their headers are marked as read already. */
#define _BITS_STRING_FORTIFIED_H 1
#define __STRINGS_FORTIFIED 1
#define _BITS_STDIO2_H 1
#endif
