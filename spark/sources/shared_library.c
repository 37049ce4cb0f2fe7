#include "spark/sources/shared_library.h"

#include <dlfcn.h>
#include <string.h>

#include "base/units.h"

#ifdef __APPLE__
#define FILE_NAME "%s.%d.dylib"
#else
#define FILE_NAME "%s.so.%d"
#endif

bool kd_load_library(const char *name, int version, const struct kd_symbol *symbols,
                     struct kd_error *error)
{
    void *library = dlopen(kd_label(FILE_NAME, name, version).text, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return KD_FAIL(error, "install %s, which cannot be loaded (%s)", name, dlerror());
    for (; symbols->name; symbols++) {
        void *function = dlsym(library, symbols->name);
        if (!function)
            return KD_FAIL(error, "install a newer %s: this one lacks %s", name, symbols->name);
        memcpy(symbols->pointer, &function, sizeof function);
    }
    return true;
}
