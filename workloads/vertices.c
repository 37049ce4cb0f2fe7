#include "workloads/vertices.h"

#include <math.h>
#include <string.h>

enum {
    TOP_SHOWN = 5
};

void kd_messages_split(struct kd_task *task)
{
    const struct kd_graph *graph = task->broadcast;
    const struct kd_array *all = task->parents[0].arrays;
    const struct kd_target_run *run = all[KD_TARGET_RUNS].items;
    const struct kd_target_run *end = run + kd_targets_run_count(task->parents);
    const uint8_t *gaps = all[KD_TARGET_GAPS].items;
    const char *values = all[KD_VALUES].items;
    size_t total = kd_targets_count(task->parents);
    size_t value_size = total ? all[KD_VALUES].size_bytes / total : 0;
    for (uint32_t p = 0; p < task->partitions; p++) {
        const struct kd_target_run *first_run = run;
        size_t count = 0;
        for (; run < end && run->first >> graph->local_bits == p; run++)
            count += run->count;
        struct kd_partition piece = {{
            [KD_TARGET_RUNS] = {first_run, (size_t)(run - first_run) * sizeof *run},
            [KD_TARGET_GAPS] = {gaps, count},
            [KD_VALUES] = {values, count * value_size},
            [KD_TO_ALL] = all[KD_TO_ALL],
            [KD_TO_SELF] = p == task->partition ? all[KD_TO_SELF] : (struct kd_array){0},
        }};
        kd_task_emit(task, p, &piece);
        gaps += count;
        values += count * value_size;
    }
}

void kd_task_copy(struct kd_task *task, size_t array, struct kd_array from)
{
    memcpy(kd_task_output(task, array, from.size_bytes, 1), from.items, from.size_bytes);
}

static double value_of(const struct kd_app *app, const struct kd_partition *result, uint32_t nth)
{
    uint32_t partitions = kd_app_partitions(app);
    return ((const double *)result[nth % partitions].arrays[0].items)[nth / partitions];
}

double *kd_vertex_values(struct kd_app *app, const struct kd_partition *result)
{
    uint32_t count = kd_app_graph(app)->vertex_count;
    double *values = kd_app_alloc(app, count * sizeof *values);
    uint32_t partitions = kd_app_partitions(app);
    for (uint32_t p = 0; p < partitions; p++) {
        const double *value = result[p].arrays[0].items;
        for (uint32_t nth = p; nth < count; nth += partitions)
            values[nth] = *value++;
    }
    return values;
}

void kd_write_values(struct kd_app *app, const struct kd_partition *result, FILE *out)
{
    for (uint32_t nth = 0; nth < kd_app_graph(app)->vertex_count; nth++) {
        double value = value_of(app, result, nth);
        kd_app_print_vertex(app, nth, out);
        if (isinf(value))
            fputs("\tInfinity\n", out);
        else
            fprintf(out, "\t%.17g\n", value);
    }
}

void kd_write_labels(struct kd_app *app, const struct kd_partition *result, FILE *out)
{
    for (uint32_t nth = 0; nth < kd_app_graph(app)->vertex_count; nth++) {
        kd_app_print_vertex(app, nth, out);
        fputc('\t', out);
        kd_app_print_vertex(app, (uint32_t)value_of(app, result, nth), out);
        fputc('\n', out);
    }
}

void kd_write_highest(const struct kd_app *app, const double *scores, FILE *out)
{
    uint32_t top[TOP_SHOWN + 1];
    size_t count = 0;
    double to_beat = 0;
    for (uint32_t nth = 0, end = kd_app_graph(app)->vertex_count; nth < end; nth++) {
        if (scores[nth] <= to_beat || isinf(scores[nth]))
            continue;
        size_t place = count;
        for (; place > 0 && scores[top[place - 1]] < scores[nth]; place--)
            top[place] = top[place - 1];
        top[place] = nth;
        count += count < TOP_SHOWN;
        to_beat = count == TOP_SHOWN ? scores[top[count - 1]] : 0;
    }
    for (size_t i = 0; i < count; i++) {
        double score = scores[top[i]];
        fputs("  ", out);
        kd_app_print_vertex(app, top[i], out);
        fprintf(out, score == floor(score) ? "\t%.0f\n" : "\t%.6g\n", score);
    }
}

void kd_summarise_labels(struct kd_app *app, const struct kd_partition *result, FILE *out)
{
    uint32_t vertex_count = kd_app_graph(app)->vertex_count;
    double *sizes = kd_app_alloc(app, vertex_count * sizeof *sizes);
    uint32_t label_count = 0;
    for (uint32_t nth = 0; nth < vertex_count; nth++)
        label_count += ++sizes[(uint32_t)value_of(app, result, nth)] == 1;
    fprintf(out, "Labels: %u. Those with the most vertices:\n", label_count);
    kd_write_highest(app, sizes, out);
}
