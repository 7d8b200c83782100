/* Times the C library from a program that has no other runtime in it. Usage: native LIBRARY MODEL QUERIES.npy; prints JSON. */
#include <dlfcn.h>
#include <simdsignals.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SINGLES = 2000, NPY_HEADER = 128 };

#define LOAD(name) __typeof__(simdsignals_##name) *name = dlsym(library, "simdsignals_" #name)
#define OK(call) if (call) exit(1)

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

int main(int argc, char **argv)
{
    static uint8_t pixels[1 << 26];
    static double times[SINGLES];
    FILE *file = argc == 4 ? fopen(argv[3], "rb") : NULL;
    OK(!file || fseek(file, NPY_HEADER, SEEK_SET));
    size_t length = fread(pixels, 1, sizeof pixels, file);

    double start = now();
    void *library = dlopen(argv[1], RTLD_NOW);
    OK(!library);
    LOAD(classifier_open); LOAD(classifier_info); LOAD(classifier_predict); LOAD(classifier_predict_batch); LOAD(allocated_bytes);
    simdsignals_classifier *model;
    simdsignals_info info = {.size = sizeof info};
    simdsignals_prediction answer;
    OK(classifier_open(argv[2], SIMDSIGNALS_OPEN_SKIP_CHECKSUMS, &model) || classifier_info(model, &info));
    OK(classifier_predict(model, pixels, SIMDSIGNALS_UINT8, info.width, &answer, NULL, 0));
    double first = now() - start;

    OK(classifier_open(argv[2], SIMDSIGNALS_OPEN_IN_MEMORY, &model));
    simdsignals_rows queries = {pixels, SIMDSIGNALS_UINT8, 0, length / info.width, info.width, 0, 0};
    simdsignals_prediction *answers = calloc(queries.count, sizeof answer);
    double batch = 1e9;
    for (int run = 0; run < 2; run++) {
        start = now();
        OK(classifier_predict_batch(model, &queries, answers, queries.count, NULL, 0, 0));
        if (now() - start < batch) batch = now() - start;
    }

    OK(classifier_predict(model, pixels, SIMDSIGNALS_UINT8, info.width, &answer, NULL, 0));
    uint64_t before = allocated_bytes();
    for (int i = 0; i < SINGLES; i++) {
        start = now();
        OK(classifier_predict(model, pixels + i % queries.count * info.width, SIMDSIGNALS_UINT8, info.width, &answer, NULL, 0));
        times[i] = now() - start;
    }

    qsort(times, SINGLES, sizeof *times, ascending);
    printf("{\"first\": %g, \"batch\": %g, \"single\": %g, \"bytes\": %g}\n", first, batch, times[SINGLES / 2], (double)(allocated_bytes() - before));
    return 0;
}
