/* Makes REAL() mean the C library's own functions, whatever else has taken their names. */
#ifndef SCHED_PROGRAM_SUPPORT_REAL_H
#define SCHED_PROGRAM_SUPPORT_REAL_H

/* Must come before any use of REAL. */
void mt_sched_bind_real_functions(void);

/* Must wait until the C library's own constructor has run. */
void mt_sched_bind_current_versions(void);

#endif
