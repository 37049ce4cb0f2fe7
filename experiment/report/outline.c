#include "experiment/report/outline.h"

#include "experiment/report/bands.h"
#include "experiment/report/report.h"

enum {
    MAX_DATASETS = 4000,
    MAX_EDGES = 40000,
    MAX_TEXT_BYTES = 1000
};

/* ---- Which datasets are shown ---- */

struct selection {
    const struct kd_dag *dag;
    bool *has; /* by dataset */
    kd_indices datasets;
    size_t edge_count;
};

static size_t parent_count(const struct kd_dag *dag, uint32_t dataset)
{
    return dag->datasets.items[dataset].edge_end - dag->datasets.items[dataset].first_edge;
}

static void add(struct selection *self, uint32_t dataset)
{
    if (self->has[dataset])
        return;
    self->has[dataset] = true;
    KD_PUSH(self->datasets, dataset);
    self->edge_count += parent_count(self->dag, dataset);
}

static void add_if_room(struct selection *self, uint32_t dataset)
{
    if (dataset < self->dag->datasets.count && self->datasets.count < MAX_DATASETS &&
        self->edge_count + parent_count(self->dag, dataset) <= MAX_EDGES)
        add(self, dataset);
}

/* Searches breadth first from the marked datasets, or else from the first. A dataset's neighbours
 * are its parents and the datasets created just before and after it. */
static void select_datasets(struct selection *self, const kd_indices *marked)
{
    for (size_t i = 0; i < marked->count; i++)
        add(self, marked->items[i]);
    if (marked->count == 0)
        add_if_room(self, 0);
    for (size_t i = 0; i < self->datasets.count; i++) {
        uint32_t id = self->datasets.items[i];
        const struct kd_dag_dataset *dataset = &self->dag->datasets.items[id];
        add_if_room(self, id + 1);
        if (id > 0)
            add_if_room(self, id - 1);
        for (uint32_t edge = dataset->first_edge; edge < dataset->edge_end; edge++)
            add_if_room(self, self->dag->edges.items[edge].parent);
    }
}

/* Returns, for each dataset, its position among those shown, or KD_NONE. */
static uint32_t *find_positions(const struct kd_dag *dag, const kd_indices *marked)
{
    struct selection shown = {dag, .has = kd_alloc_zeroed(dag->datasets.count, sizeof(bool))};
    select_datasets(&shown, marked);
    uint32_t *position_of = kd_alloc(dag->datasets.count, sizeof *position_of);
    for (uint32_t i = 0, position = 0; i < dag->datasets.count; i++)
        position_of[i] = shown.has[i] ? position++ : KD_NONE;
    free(shown.has);
    free(shown.datasets.items);
    return position_of;
}

/* ---- What is written of each ---- */

struct outline {
    const struct kd_plan *plan;
    const struct kd_outline_details *details;
    struct kd_bands bands;
    /* These three are by dataset. */
    uint32_t *position_of;
    uint32_t *stage_of;
    uint32_t *action_counts;
};

/* Returns, for each dataset, the first stage that computes it, or KD_NONE. */
static uint32_t *find_stages(const struct kd_plan *plan)
{
    const struct kd_dag *dag = plan->dag;
    uint32_t *stage_of = kd_alloc(dag->datasets.count, sizeof *stage_of);
    memset(stage_of, 0xff, dag->datasets.count * sizeof *stage_of);
    for (uint32_t i = (uint32_t)plan->schedule.stages.count; i-- > 0;)
        if (plan->schedule.stages.items[i].job != KD_NONE)
            stage_of[plan->schedule.stages.items[i].dataset] = i;
    /* Going backwards reaches each child before its parents. */
    for (size_t i = dag->edges.count; i-- > 0;) {
        const struct kd_dag_edge *edge = &dag->edges.items[i];
        if (!edge->is_wide)
            stage_of[edge->parent] = KD_MIN(stage_of[edge->parent], stage_of[edge->child]);
    }
    return stage_of;
}

static uint32_t *count_actions(const struct kd_dag *dag)
{
    uint32_t *counts = kd_alloc_zeroed(dag->datasets.count, sizeof *counts);
    for (size_t i = 0; i < dag->jobs.count; i++)
        counts[dag->jobs.items[i].dataset]++;
    return counts;
}

static void write_parents(const struct outline *self, const struct kd_dag_dataset *dataset,
                          bool are_wide, struct kd_json_writer *json)
{
    kd_json_open_array(json, are_wide ? "wide" : "narrow");
    for (uint32_t i = dataset->first_edge; i < dataset->edge_end; i++) {
        const struct kd_dag_edge *edge = &self->plan->dag->edges.items[i];
        if (edge->is_wide == are_wide && self->position_of[edge->parent] != KD_NONE)
            kd_json_write_count(json, NULL, self->position_of[edge->parent]);
    }
    kd_json_close(json);
}

static void write_index(struct kd_json_writer *json, const char *key, uint32_t index)
{
    kd_json_write_count(json, key, index == KD_NONE ? UINT64_MAX : index);
}

static void write_dataset(const struct outline *self, uint32_t id, struct kd_json_writer *json)
{
    const struct kd_outline_details *details = self->details;
    const struct kd_dag *dag = self->plan->dag;
    const struct kd_dag_dataset *dataset = &dag->datasets.items[id];
    uint32_t stage = self->stage_of[id];
    uint32_t job = stage == KD_NONE ? KD_NONE : self->plan->schedule.stages.items[stage].job;
    kd_json_open_object(json, NULL);
    kd_json_write_count(json, "id", id);
    kd_write_short_text(json, "name", dataset->name, MAX_TEXT_BYTES);
    if (details->call_sites)
        kd_write_short_text(json, "call_site", details->call_sites[id], MAX_TEXT_BYTES);
    kd_json_write_count(json, "partitions", dataset->partitions);
    write_index(json, "family", self->bands.family_of[id]);
    write_index(json, "stage", stage);
    write_index(json, "job", job != KD_NONE && details->job_ids ? details->job_ids[job] : job);
    write_index(json, "lane", job == KD_NONE ? dag->app_count : dag->jobs.items[job].app_index);
    kd_json_write_count(json, "actions", self->action_counts[id]);
    write_parents(self, dataset, false, json);
    write_parents(self, dataset, true, json);
    kd_json_close(json);
}

void kd_outline_write(struct kd_json_writer *json, const char *key, const struct kd_plan *plan,
                      const struct kd_outline_details *details)
{
    const struct kd_dag *dag = plan->dag;
    struct outline self = {.plan = plan,
                           .details = details,
                           .bands = kd_bands_find(plan),
                           .position_of = find_positions(dag, &details->marked),
                           .stage_of = find_stages(plan),
                           .action_counts = count_actions(dag)};
    kd_json_open_object(json, key);
    kd_json_keep_on_one_line(json);
    kd_bands_write(&self.bands, dag, json);
    kd_json_write_count(json, "dataset_count", dag->datasets.count);
    kd_json_open_array(json, "datasets");
    for (uint32_t i = 0; i < dag->datasets.count; i++)
        if (self.position_of[i] != KD_NONE)
            write_dataset(&self, i, json);
    kd_json_close(json);
    kd_json_close(json);
    kd_bands_free(&self.bands);
    free(self.position_of);
    free(self.stage_of);
    free(self.action_counts);
}

char *kd_outline(const struct kd_plan *plan)
{
    struct kd_json_writer json = {0};
    kd_outline_write(&json, NULL, plan, &(struct kd_outline_details){0});
    return json.text.items;
}
