/* Run during a build: writes a header with the square of the digit that it reads. */
#include <stdio.h>

int main(void)
{
    int digit = getchar() - '0';

    printf("#define SQUARE %d\n", digit * digit);
    return 0;
}
