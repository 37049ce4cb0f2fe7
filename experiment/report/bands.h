/* Sorts persisted datasets into few enough groups to draw. A family is the datasets whose names
 * differ only in a number, such as ranks[i], and it has one colour. A band is a layer in the chart
 * of memory: one dataset, or a whole family if there are many datasets. */
#ifndef KD_EXPERIMENT_REPORT_BANDS_H
#define KD_EXPERIMENT_REPORT_BANDS_H

#include "scheduler/plan.h"
#include "text/json_writer.h"

enum {
    KD_MAX_FAMILIES = 7, /* one more holds all other datasets */
    KD_MAX_BANDS = 48
};

struct kd_family {
    uint32_t first; /* its first dataset */
    uint32_t size;
    uint64_t uses; /* its blocks, plus their planned hits */
};

struct kd_bands {
    KD_VECTOR(struct kd_family) families; /* the most used first */
    /* These two are by dataset, and KD_NONE for a dataset that is not persisted. */
    uint32_t *family_of;
    uint32_t *band_of;
    uint32_t count;
    bool are_datasets; /* false if each band is a family */
};

/* The bands depend on the plan alone, so all runs of a program agree on them. */
struct kd_bands kd_bands_find(const struct kd_plan *plan);
void kd_bands_free(struct kd_bands *self);

/* Writes `families` and `bands` into the open object. */
void kd_bands_write(const struct kd_bands *self, const struct kd_dag *dag,
                    struct kd_json_writer *json);
/* Writes at most `max_bytes` of a text, and "..." if there was more. */
void kd_write_short_text(struct kd_json_writer *json, const char *key, const char *text,
                         size_t max_bytes);
/* Writes a dataset's name, cut short enough for a legend or a table. */
void kd_write_dataset_name(struct kd_json_writer *json, const char *key, const struct kd_dag *dag,
                           uint32_t dataset);

#endif
