/* The lead-in's channels cannot be put back, or shared by workers. So the pause takes them apart,
 * and each execution begins by making them again, with all that was in them. */
#ifndef SCHED_PROGRAM_KERNEL_RENEWAL_H
#define SCHED_PROGRAM_KERNEL_RENEWAL_H

void mt_sched_channels_pause(void);

/* Does nothing unless they have been taken apart. */
void mt_sched_channels_resume(void);

#endif
