#include "spark/engine/event_log.h"

#include <ctype.h>
#include <dirent.h>
#include <math.h>
#include <sys/stat.h>

static char *url_of(const char *path)
{
    kd_bytes url = {0};
    kd_bytes_print(&url, "file://");
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        kd_bytes_print(&url, isalnum(*at) || strchr("/-_.", *at) ? "%c" : "%%%02X", *at);
    return url.items;
}

bool kd_event_log_request(struct kd_submission *submission, const char *folder,
                          struct kd_error *error)
{
    char *path = kd_format("%s/events", folder);
    char *url = url_of(path);
    kd_submission_set(submission, "spark.eventLog.enabled", "true");
    kd_submission_set(submission, "spark.eventLog.dir", url);
    kd_submission_set(submission, "spark.eventLog.logBlockUpdates.enabled", "true");
    kd_submission_set(submission, "spark.eventLog.compress", "false");
    kd_submission_set(submission, "spark.eventLog.rolling.enabled", "false");
    bool ok = mkdir(path, 0700) == 0 || KD_FAIL_ERRNO(error, "cannot make %s", path);
    free(url);
    free(path);
    return ok;
}

bool kd_event_log_read(struct kd_application *application, const char *folder,
                       struct kd_error *error)
{
    char *path = kd_format("%s/events", folder);
    kd_words logs = {0};
    DIR *events = opendir(path);
    for (struct dirent *entry; events && (entry = readdir(events));)
        if (*entry->d_name != '.')
            KD_PUSH(logs, kd_format("%s/%s", path, entry->d_name));
    if (events)
        closedir(events);
    bool ok;
    if (logs.count == 1)
        ok = kd_application_read(application, logs.items[0], error);
    else
        ok = KD_FAIL(error,
                     "the application wrote %s: it must start one SparkContext, and leave "
                     "spark.eventLog.* as it is",
                     kd_label_plural(logs.count, "event log").text);
    kd_words_free(&logs);
    free(path);
    return ok;
}

/* Spark logs no update when it unpersists a block, so one that leaves memory was evicted. */
static void count_updates(const struct kd_log *log, struct kd_counts *counts)
{
    struct kd_map index_of_block = {0};
    KD_VECTOR(struct kd_log_update) latest = {0};
    for (size_t i = 0; i < log->updates.count; i++) {
        const struct kd_log_update *update = &log->updates.items[i];
        uint32_t index = kd_map_add(
            &index_of_block, kd_block_key((struct kd_block_id){update->rdd_id, update->partition}));
        KD_EXTEND(latest, (size_t)index + 1, 0);
        counts->evictions += latest.items[index].is_in_memory && !update->is_in_memory;
        if (update->is_on_disk && !latest.items[index].is_on_disk)
            counts->spilled_bytes += (uint64_t)update->bytes;
        latest.items[index] = *update;
    }
    free(latest.items);
    kd_map_free(&index_of_block);
}

struct kd_sample kd_event_log_sample(const struct kd_application *application)
{
    struct kd_counts counts = {
        .tasks = application->log.counts.tasks_ended,
        .hits = application->recorded.hits,
        .misses = application->recorded.recomputed_blocks,
        .refusals = KD_UNKNOWN_COUNT,
        .recomputed_bytes = application->recorded.lacks_recomputed_sizes
                                ? KD_UNKNOWN_COUNT
                                : application->recorded.recomputed_bytes,
        .peak_storage_bytes = KD_UNKNOWN_COUNT,
    };
    for (size_t i = 0; i < KD_MAX_MODES; i++)
        counts.decisions[i] = KD_UNKNOWN_COUNT;
    count_updates(&application->log, &counts);
    /* The log does not say whether a read came from memory or from disk. */
    if (counts.spilled_bytes > 0)
        counts.hits = counts.disk_hits = KD_UNKNOWN_COUNT;
    return (struct kd_sample){application->recorded_seconds, counts, .deciding_seconds = NAN,
                              .guessing_seconds = NAN};
}
