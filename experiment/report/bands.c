#include "experiment/report/bands.h"

#include <xxhash.h>

#include "base/map.h"

enum {
    MAX_NAME_BYTES = 100
};

void kd_write_short_text(struct kd_json_writer *json, const char *key, const char *text,
                         size_t max_bytes)
{
    int length = (int)strnlen(text, max_bytes);
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--; /* to the start of a UTF-8 character */
    char *shown = kd_format("%.*s%s", length, text, text[length] ? "..." : "");
    kd_json_write_text(json, key, shown);
    free(shown);
}

void kd_write_dataset_name(struct kd_json_writer *json, const char *key, const struct kd_dag *dag,
                           uint32_t dataset)
{
    kd_write_short_text(json, key, dag->datasets.items[dataset].name, MAX_NAME_BYTES);
}

/* "ranks[12]" gives "ranks[i]", and "step 3" gives "step i". The caller frees it. */
static char *family_name(const char *name)
{
    int end = (int)strlen(name);
    end -= end > 0 && strchr("])", name[end - 1]);
    int start = end;
    while (start > 0 && name[start - 1] >= '0' && name[start - 1] <= '9')
        start--;
    if (start == end)
        return kd_copy_text(name);
    bool has_separator = start > 0 && strchr("[( _-#", name[start - 1]);
    return kd_format("%.*s%s%s", start, name, has_separator ? "i" : "[i]", name + end);
}

static uint64_t family_key(const char *name)
{
    char *family = family_name(name);
    uint64_t key = XXH3_64bits(family, strlen(family));
    free(family);
    return key >> 1;
}

static void find_families(struct kd_bands *self, const struct kd_plan *plan, bool groups_by_name)
{
    struct kd_map index = {0};
    for (uint32_t i = 0; i < plan->dag->datasets.count; i++) {
        const struct kd_dag_dataset *dataset = &plan->dag->datasets.items[i];
        self->family_of[i] = KD_NONE;
        if (dataset->level == KD_NOT_PERSISTED)
            continue;
        uint64_t key = groups_by_name ? family_key(dataset->name) : i;
        uint32_t family = kd_map_get(&index, key);
        if (family >= self->families.count) {
            family = (uint32_t)self->families.count;
            kd_map_put(&index, key, family);
            KD_PUSH(self->families, (struct kd_family){.first = i});
        }
        self->family_of[i] = family;
        self->families.items[family].size++;
        self->families.items[family].uses += dataset->partitions;
    }
    for (size_t i = 0; self->families.count > 0 && i < plan->reads.count; i++)
        self->families.items[self->family_of[plan->reads.items[i].dataset]].uses++;
    kd_map_free(&index);
}

/* Datasets with many uses stay resident. This order puts them at the bottom of a chart, where the
 * other bands do not move them. */
static int by_uses_per_dataset(const void *left, const void *right)
{
    const struct kd_family *a = left;
    const struct kd_family *b = right;
    double difference = (double)b->uses / b->size - (double)a->uses / a->size;
    if (difference != 0)
        return difference > 0 ? 1 : -1;
    return (a->first > b->first) - (a->first < b->first);
}

static int by_uses(const void *left, const void *right)
{
    const struct kd_family *a = left;
    const struct kd_family *b = right;
    if (a->uses != b->uses)
        return a->uses < b->uses ? 1 : -1;
    return (a->first > b->first) - (a->first < b->first);
}

static void keep_most_used(struct kd_bands *self, size_t dataset_count)
{
    struct kd_family *families = self->families.items;
    size_t count = self->families.count;
    if (count == 0)
        return;
    qsort(families, count, sizeof *families, by_uses);
    qsort(families, KD_MIN(count, KD_MAX_FAMILIES), sizeof *families, by_uses_per_dataset);
    uint32_t *new_index = kd_alloc(count, sizeof *new_index);
    for (uint32_t i = 0; i < count; i++) {
        new_index[self->family_of[families[i].first]] = KD_MIN(i, KD_MAX_FAMILIES);
        if (i > KD_MAX_FAMILIES)
            families[KD_MAX_FAMILIES].size += families[i].size;
    }
    for (size_t i = 0; i < dataset_count; i++)
        if (self->family_of[i] != KD_NONE)
            self->family_of[i] = new_index[self->family_of[i]];
    self->families.count = KD_MIN(count, KD_MAX_FAMILIES + 1);
    free(new_index);
}

struct kd_bands kd_bands_find(const struct kd_plan *plan)
{
    size_t count = plan->dag->datasets.count;
    size_t persisted = 0;
    for (size_t i = 0; i < count; i++)
        persisted += plan->dag->datasets.items[i].level != KD_NOT_PERSISTED;
    struct kd_bands self = {.family_of = kd_alloc(count, sizeof(uint32_t)),
                            .are_datasets = persisted <= KD_MAX_BANDS};
    find_families(&self, plan, persisted > KD_MAX_FAMILIES);
    keep_most_used(&self, count);
    self.band_of = kd_copy(self.family_of, count, sizeof(uint32_t));
    self.count = self.are_datasets ? 0 : (uint32_t)self.families.count;
    for (uint32_t family = 0; self.are_datasets && family < self.families.count; family++)
        for (size_t i = 0; i < count; i++)
            if (self.family_of[i] == family)
                self.band_of[i] = self.count++;
    return self;
}

void kd_bands_free(struct kd_bands *self)
{
    free(self->families.items);
    free(self->family_of);
    free(self->band_of);
}

static void write_family_name(const struct kd_bands *self, const struct kd_dag *dag, uint32_t index,
                              struct kd_json_writer *json)
{
    const struct kd_family *family = &self->families.items[index];
    const char *first = dag->datasets.items[family->first].name;
    char *shared = family_name(first);
    const char *name = index == KD_MAX_FAMILIES ? "others" : shared;
    kd_write_short_text(json, "name", family->size == 1 ? first : name, MAX_NAME_BYTES);
    free(shared);
}

void kd_bands_write(const struct kd_bands *self, const struct kd_dag *dag,
                    struct kd_json_writer *json)
{
    kd_json_open_array(json, "families");
    for (uint32_t family = 0; family < self->families.count; family++) {
        kd_json_open_object(json, NULL);
        write_family_name(self, dag, family, json);
        kd_json_write_count(json, "size", self->families.items[family].size);
        kd_json_close(json);
    }
    kd_json_close(json);
    kd_json_open_array(json, "bands");
    for (uint32_t band = 0; band < self->count; band++) {
        uint32_t dataset = 0;
        while (self->band_of[dataset] != band)
            dataset++;
        kd_json_open_object(json, NULL);
        if (self->are_datasets)
            kd_write_dataset_name(json, "name", dag, dataset);
        else
            write_family_name(self, dag, band, json);
        kd_json_write_count(json, "family", self->family_of[dataset]);
        kd_json_close(json);
    }
    kd_json_close(json);
}
