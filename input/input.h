/* An input, loaded once by the driver and left in scratch files for the executors. */
#ifndef KD_INPUT_INPUT_H
#define KD_INPUT_INPUT_H

#include "base/error.h"

struct kd_input {
    /* What to load. */
    const struct kd_reader *reader;
    const char *path; /* NULL to generate it */
    const struct kd_settings *settings;
    uint32_t partitions;
    const char *folder;
    char *file_name; /* for kd_input_file_path */

    /* What the reader found. */
    char *name;        /* the path, or what was generated */
    char *description; /* its size, in words */
    uint64_t record_count;
    struct kd_graph graph;
    uint64_t *vertex_ids; /* ascending */
    double seconds;
};

struct kd_reader {
    const char *name; /* of what it reads, such as "graphs" */
    const struct kd_option *options;
    bool (*load)(struct kd_input *input, struct kd_error *error);
};

/* Free the input even after a failure. */
bool kd_input_load(struct kd_input *self, struct kd_error *error);
void kd_input_free(struct kd_input *self);

/* For readers. Safe on any thread. */
bool kd_input_write(const struct kd_input *self, uint32_t partition,
                    const struct kd_partition *data, struct kd_error *error);

#endif
