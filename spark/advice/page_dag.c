#include "spark/advice/page_dag.h"

#include "experiment/report/outline.h"

void kd_advice_write_dag(struct kd_json_writer *json, const struct kd_application *application,
                         const struct kd_plan *plan, const struct kd_advice_list *advice)
{
    const struct kd_dag *dag = plan->dag;
    struct kd_outline_details details = {0};
    for (size_t i = 0; i < advice->all.count; i++) {
        const kd_indices *datasets = &advice->all.items[i].datasets;
        for (size_t n = 0; n < datasets->count; n++)
            KD_PUSH(details.marked, datasets->items[n]);
    }

    details.call_sites = kd_alloc(dag->datasets.count, sizeof *details.call_sites);
    for (uint32_t i = 0; i < dag->datasets.count; i++)
        details.call_sites[i] = kd_application_call_site(application, i);

    if (application->is_spark) {
        const struct kd_log *log = &application->log;
        details.job_ids = kd_alloc(dag->jobs.count, sizeof *details.job_ids);
        for (size_t i = 0; i < log->stages.count; i++) {
            uint32_t job = log->stages.items[i].job;
            if (application->stages.items[i].ends_job)
                details.job_ids[application->stages.items[i].job] =
                    job == KD_NONE ? KD_NONE : log->jobs.items[job].id;
        }
    }

    kd_outline_write(json, "outline", plan, &details);
    free(details.marked.items);
    free(details.call_sites);
    free(details.job_ids);
}
