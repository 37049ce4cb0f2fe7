#include "spark/advice/ranking.h"

#include <errno.h>

#include "base/cleanup.h"
#include "spark/advice/ranking_report.h"

struct ranker {
    struct kd_advise_config config;
    struct kd_advice_ranking ranking;
    char *scratch;
    uint64_t document_bytes; /* of all the documents so far */
    int write_errno;         /* of a failed write to the scratch file, or 0 */
};

static void add_failure(void *context, const char *source, const struct kd_error *cause)
{
    struct ranker *self = context;
    struct kd_error error = *cause;
    if (!strstr(error.message, source))
        kd_error_prefix(&error, "%s", source);
    kd_warn("%s", error.message);
    KD_PUSH(self->ranking.failures,
            (struct kd_unread_log){kd_copy_text(source), kd_copy_text(error.message)});
}

static void add_application(void *context, const char *source, const char *path)
{
    struct ranker *self = context;
    struct kd_json_writer document = kd_result_document();
    struct kd_advice_summary summary;
    struct kd_error error;
    kd_json_write_text(&document, "source", source);
    self->config.path = path;
    if (kd_advise_into(&self->config, &document, &summary, &error)) {
        kd_json_close(&document);
        size_t size = document.text.count;
        KD_PUSH(self->ranking.applications,
                (struct kd_ranked_application){kd_copy_text(source), summary, self->document_bytes,
                                               size});
        self->document_bytes += size;
        FILE *file = self->ranking.documents;
        if (file && (fwrite(document.text.items, size, 1, file) != 1 || fflush(file) != 0))
            self->write_errno = errno;
    } else {
        add_failure(self, source, &error);
    }
    free(document.text.items);
}

/* Applications with equal savings stay in the order in which they were read. */
static int compare_savings(const void *left, const void *right)
{
    const struct kd_ranked_application *a = left;
    const struct kd_ranked_application *b = right;
    if (a->summary.saving_seconds != b->summary.saving_seconds)
        return a->summary.saving_seconds > b->summary.saving_seconds ? -1 : 1;
    return (a->document_offset > b->document_offset) - (a->document_offset < b->document_offset);
}

static bool open_documents(struct ranker *self, struct kd_error *error)
{
    self->scratch = kd_cleanup_make_folder(NULL, error);
    if (!self->scratch)
        return false;
    char *path = kd_format("%s/documents", self->scratch);
    self->ranking.documents = fopen(path, "w+");
    bool ok = self->ranking.documents || KD_FAIL_ERRNO(error, "cannot write in TMPDIR");
    free(path);
    return ok;
}

static bool report(struct ranker *self, const struct kd_outputs *outputs, struct kd_error *error)
{
    struct kd_advice_ranking *ranking = &self->ranking;
    if (self->write_errno != 0)
        return KD_FAIL(error, "cannot write in TMPDIR: %s", strerror(self->write_errno));
    if (ranking->applications.count > 0)
        qsort(ranking->applications.items, ranking->applications.count,
              sizeof *ranking->applications.items, compare_savings);
    return kd_advice_ranking_report(ranking, outputs, error) && ranking->applications.count > 0;
}

static void free_ranker(struct ranker *self)
{
    struct kd_advice_ranking *ranking = &self->ranking;
    for (size_t i = 0; i < ranking->applications.count; i++) {
        free(ranking->applications.items[i].source);
        free(ranking->applications.items[i].summary.name);
        free(ranking->applications.items[i].summary.text);
    }
    for (size_t i = 0; i < ranking->failures.count; i++) {
        free(ranking->failures.items[i].source);
        free(ranking->failures.items[i].error);
    }
    free(ranking->applications.items);
    free(ranking->failures.items);
    if (ranking->documents)
        fclose(ranking->documents);
    kd_cleanup_remove(self->scratch);
}

bool kd_rank_applications(const struct kd_advise_config *config, const struct kd_sources *sources,
                          const struct kd_outputs *outputs, struct kd_error *error)
{
    struct ranker self = {*config};
    struct kd_log_visitor visitor = {add_application, add_failure, &self};
    bool ok = (!outputs->prints_json || open_documents(&self, error)) &&
              kd_sources_visit(sources, &visitor, error) && report(&self, outputs, error);
    free_ranker(&self);
    return ok;
}
