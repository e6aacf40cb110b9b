/* With --wrap=dlsym, RTLD_NEXT gives the oldest version on x86-64, as it did before glibc 2.36. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>

void *__real_dlsym(void *library, const char *name);
void *__wrap_dlsym(void *library, const char *name);

void *__wrap_dlsym(void *library, const char *name)
{
    void *oldest = library == RTLD_NEXT ? dlvsym(library, name, "GLIBC_2.2.5") : NULL;

    return oldest ?: __real_dlsym(library, name);
}
