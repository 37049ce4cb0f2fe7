#include "tests/support/scratch.h"

#include <dirent.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/cleanup.h"

int enter_scratch(void **state)
{
    const char *parent = getenv("TMPDIR");
    struct kd_error error;
    char *folder = kd_cleanup_make_folder(parent && *parent == '/' ? parent : "/tmp", &error);
    *state = folder;
    return folder ? chdir(folder) : -1;
}

int leave_scratch(void **state)
{
    int status = chdir("/");
    kd_cleanup_remove(*state);
    return status;
}

void write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

const char *file_text(const char *path)
{
    static char text[256];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

size_t count_files(void)
{
    DIR *folder = opendir(".");
    assert_non_null(folder);
    size_t count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count - 2; /* "." and ".." */
}
