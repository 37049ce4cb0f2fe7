#include "tests/support/test.h"

#include <math.h>
#include <string.h>

void check_close(double actual, double expected, const char *file, int line)
{
    if (fabs(actual - expected) <= 1e-9 * fabs(expected))
        return;
    print_error("%.17g is not %.17g\n", actual, expected);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (strstr(text, part))
        return;
    print_error("\"%s\" does not contain \"%s\"\n", text, part);
    _fail(file, line);
}
