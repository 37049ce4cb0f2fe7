/* Every input is either refused, or gives a profile that can be written and read back, and advice
 * whose savings lie within their ranges. */
#include "spark/advice/sentences.h"
#include "tests/fuzz/fuzz.h"

/* A valid log may have millions of partitions, which would only slow the fuzzer. */
enum {
    MAX_PARTITIONS = 1000
};

static bool is_small(const struct kd_log *log)
{
    for (size_t i = 0; i < log->rdds.count; i++)
        if (log->rdds.items[i].partitions > MAX_PARTITIONS)
            return false;
    return true;
}

static void check_profile(const struct kd_profile *profile)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    kd_profile_write(profile, out);
    fclose(out);
    struct kd_profile copy;
    struct kd_error error;
    bool ok = kd_profile_parse(&copy, text, &error);
    assert(ok && copy.dag.edges.count == profile->dag.edges.count);
    struct kd_plan plan = {&copy.dag};
    kd_plan_extend(&plan, &error);
    kd_plan_free(&plan);
    kd_profile_free(&copy);
    free(text);
}

static void check_advice(struct kd_application *application)
{
    struct kd_baseline baseline = {application};
    struct kd_advice_list list = {0};
    if (kd_baseline_find(&baseline, NULL, &(struct kd_error){""})) {
        kd_advise_on_eviction(&list, &baseline);
        kd_advise_on_persistence(&list, &baseline);
        kd_advise_on_queries(&list, &baseline);
    }
    for (size_t i = 0; i < list.all.count; i++) {
        assert(!(list.all.items[i].saving.low > list.all.items[i].saving.seconds));
        free(kd_describe_advice(&baseline, &list.all.items[i]));
        kd_advice_free(&list.all.items[i]);
    }
    free(list.all.items);
    kd_baseline_free(&baseline);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct kd_application application = {0};
    kd_bytes text = {0};
    kd_bytes_append(&text, data, size);
    KD_PUSH(text, '\0');
    char *rest;
    for (char *line = strtok_r(text.items, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        kd_log_add_event(&application.log, line);
    if (is_small(&application.log) && kd_application_import(&application, &(struct kd_error){""})) {
        check_profile(&application.profile);
        check_advice(&application);
    }
    kd_application_free(&application);
    free(text.items);
    return 0;
}
