/* A file that is no longer needed becomes a spare, which the next file overwrites: that is several
 * times faster than having the kernel free its pages and find new ones. So the folder never has
 * more files than were once needed together. */
#include "executor/scratch.h"

#include <unistd.h>

struct kd_scratch_file {
    char *path;
    uint32_t dataset;
    bool is_spill;
};

void kd_scratch_free(struct kd_scratch *self)
{
    for (size_t i = 0; i < self->files.count; i++)
        free(self->files.items[i].path);
    free(self->files.items);
    *self = (struct kd_scratch){0};
}

char *kd_scratch_shuffle_path(const struct kd_scratch *self, uint32_t shuffle, uint32_t writer)
{
    return kd_format("%s/shuffle-%u-%u", self->folder, shuffle, writer);
}

char *kd_scratch_spill_path(const struct kd_scratch *self, struct kd_block_id block)
{
    return kd_format("%s/spill-%u-%u", self->folder, block.dataset, block.partition);
}

static char *spare_path(const struct kd_scratch *self, uint32_t spare)
{
    return kd_format("%s/spare-%u-%u", self->folder, self->executor, spare);
}

void kd_scratch_claim(struct kd_scratch *self, const char *path, uint32_t dataset, bool is_spill)
{
    if (self->spare_count > 0) {
        char *spare = spare_path(self, --self->spare_count);
        if (rename(spare, path) != 0)
            unlink(spare);
        free(spare);
    }
    KD_PUSH(self->files, (struct kd_scratch_file){kd_copy_text(path), dataset, is_spill});
}

static void release(struct kd_scratch *self, size_t index)
{
    char *path = self->files.items[index].path;
    char *spare = spare_path(self, self->spare_count);
    if (rename(path, spare) == 0)
        self->spare_count++;
    else
        unlink(path);
    free(spare);
    free(path);
    self->files.items[index] = self->files.items[--self->files.count];
}

void kd_scratch_sweep(struct kd_scratch *self, const struct kd_dag *dag,
                      const struct kd_schedule *schedule, uint32_t stage)
{
    const struct kd_dag_job *jobs = dag->jobs.items;
    uint32_t job = schedule->stages.items[stage].job;
    for (size_t i = self->files.count; i-- > 0;) {
        const struct kd_scratch_file *file = &self->files.items[i];
        uint32_t last_cached_job = dag->datasets.items[file->dataset].last_cached_job;
        bool was_unpersisted =
            last_cached_job < job && jobs[last_cached_job].lane == jobs[job].lane;
        if (schedule->needed_until.items[file->dataset] <= stage ||
            (file->is_spill && was_unpersisted))
            release(self, i);
    }
}

void kd_scratch_release_all(struct kd_scratch *self)
{
    while (self->files.count > 0)
        release(self, self->files.count - 1);
}
