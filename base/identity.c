#include "base/identity.h"

#include <inttypes.h>
#include <xxhash.h>

#include "base/memory.h"

char *kd_own_path(const char *as_called)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : kd_copy_text(as_called);
}

char *kd_own_build(const char *as_called)
{
    char *path = kd_own_path(as_called);
    FILE *file = fopen(path, "rb");
    free(path);
    if (!file)
        return kd_copy_text(KD_VERSION);
    char buffer[1 << 16];
    uint64_t hash = 0;
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, file)) > 0;)
        hash = XXH3_64bits_withSeed(buffer, size, hash);
    fclose(file);
    return kd_format(KD_VERSION "+%016" PRIx64, hash);
}
