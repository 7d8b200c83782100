/* The runtime's threads outlive a dlclose, so the library must stay loaded. Prints the instruction set that dlsym reaches. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    const char *name = NULL;
    for (int round = 0; argc > 1 && round < 3; round++) {
        void *library = dlopen(argv[1], RTLD_NOW);
        const char *(*instruction_set)(void);
        if (!library) return 1;
        *(void **)&instruction_set = dlsym(library, "simdsignals_instruction_set");
        name = instruction_set();
        if (dlclose(library) != 0 || instruction_set() != name) return 1;
    }

    return !name || puts(name) < 0;
}
