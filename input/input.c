#include "input/input.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/piece_file.h"

bool kd_input_load(struct kd_input *self, struct kd_error *error)
{
    double start = kd_clock_seconds();
    if (self->path)
        self->name = kd_copy_text(strcmp(self->path, "-") == 0 ? "standard input" : self->path);
    bool ok = self->reader->load(self, error);
    self->seconds = kd_clock_seconds() - start;
    return ok;
}

void kd_input_free(struct kd_input *self)
{
    free(self->file_name);
    free(self->name);
    free(self->description);
    free(self->vertex_ids);
    *self = (struct kd_input){0};
}

bool kd_input_write(const struct kd_input *self, uint32_t partition,
                    const struct kd_partition *data, struct kd_error *error)
{
    char *path = kd_input_file_path(self->folder, self->file_name, partition);
    bool ok = kd_piece_file_write(path, data, error);
    free(path);
    return ok;
}
