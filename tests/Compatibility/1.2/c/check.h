/* Assertions for the C tests. The first one that fails ends the program. */
#include <simdsignals.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) check(holds, #holds, __FILE__, __LINE__)
#define OK(call) CHECK((call) == SIMDSIGNALS_OK)
#define FAILS(status, saying, call) CHECK((call) == SIMDSIGNALS_##status && strstr(simdsignals_last_error(), saying))

static void check(int holds, const char *what, const char *file, int line)
{
    if (holds) return;
    fprintf(stderr, "%s:%d: %s\n  last error: %s\n", file, line, what, simdsignals_last_error());
    exit(1);
}
