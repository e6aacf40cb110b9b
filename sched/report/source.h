/* Lines of the program's source, where its files can still be found. */
#ifndef SCHED_REPORT_SOURCE_H
#define SCHED_REPORT_SOURCE_H

/* Calls put with the line and so many on each side. folder, for a relative path, may be NULL. */
void mt_sched_quote_source(const char *folder, const char *path, unsigned line, unsigned context,
                           void (*put)(const char *line));

#endif
