#include "spark/advice/ranking_report.h"

#include "base/utf8.h"
#include "report/paragraph.h"

static double share_of(const struct kd_advice_summary *summary)
{
    return summary->busy_seconds > 0 ? summary->saving_seconds / summary->busy_seconds : 0;
}

/* ---- Text ---- */

#define ROW "%9s  %-20s  %5s  "

enum {
    ADVICE_INDENT = 11
};

static void print_figures(const struct kd_advice_summary *summary)
{
    if (summary->saving_seconds <= 0) {
        printf(ROW, "-", "", "");
        return;
    }
    struct kd_label range = kd_label("%s to %s", kd_label_seconds(summary->saving_low_seconds).text,
                                     kd_label_seconds(summary->saving_high_seconds).text);
    printf(ROW, kd_label_seconds(summary->saving_seconds).text, range.text,
           kd_label("%.0f%%", 100 * share_of(summary)).text);
}

static void print_application(const struct kd_ranked_application *application)
{
    const struct kd_advice_summary *summary = &application->summary;
    char *name = kd_printable(summary->name);
    char *source = kd_printable(application->source);
    char *advice = kd_printable(summary->text);
    print_figures(summary);
    printf("%s (%s)%s\n", name, source, summary->is_incomplete ? " [incomplete log]" : "");
    kd_print_wrapped(stdout, advice, printf("%*s", ADVICE_INDENT, ""));
    free(name);
    free(source);
    free(advice);
}

static void print_text(const struct kd_advice_ranking *self)
{
    printf("%s, the largest saving first. A share is of the application's busy time.\n\n",
           kd_label_plural(self->applications.count, "application").text);
    printf(ROW "application (source), and its best advice\n", "saving", "range", "share");
    for (size_t i = 0; i < self->applications.count; i++)
        print_application(&self->applications.items[i]);
    if (self->failures.count > 0)
        printf("\nNot read: %s.\n", kd_label_plural(self->failures.count, "source").text);
}

/* ---- JSON ---- */

static struct kd_json_writer document_with_failures(const struct kd_advice_ranking *self)
{
    struct kd_json_writer json = kd_result_document();
    kd_json_open_array(&json, "failures");
    for (size_t i = 0; i < self->failures.count; i++) {
        kd_json_open_object(&json, NULL);
        kd_json_write_text(&json, "source", self->failures.items[i].source);
        kd_json_write_text(&json, "error", self->failures.items[i].error);
        kd_json_close(&json);
    }
    kd_json_close(&json);
    return json;
}

/* Prints the writer's text so far, and empties it. */
static void flush(struct kd_json_writer *json)
{
    fwrite(json->text.items, 1, json->text.count, stdout);
    json->text.count = 0;
}

/* Copies a document from the scratch file, indented as an item of `applications`. */
static bool print_document(FILE *documents, const struct kd_ranked_application *application)
{
    if (fseeko(documents, (off_t)application->document_offset, SEEK_SET) != 0)
        return false;
    for (size_t i = 0; i < application->document_bytes; i++) {
        int byte = getc(documents);
        if (byte == EOF)
            return false;
        putchar(byte);
        if (byte == '\n')
            fputs("    ", stdout);
    }
    return true;
}

static bool print_json(const struct kd_advice_ranking *self, struct kd_error *error)
{
    struct kd_json_writer json = document_with_failures(self);
    kd_json_open_array(&json, "applications");
    bool ok = true;
    for (size_t i = 0; ok && i < self->applications.count; i++) {
        kd_json_write_raw(&json, NULL, ""); /* only the comma and the indent */
        flush(&json);
        ok = print_document(self->documents, &self->applications.items[i]) ||
             KD_FAIL_ERRNO(error, "cannot read a scratch file in TMPDIR");
    }
    kd_json_close(&json);
    if (ok)
        kd_json_print_document(&json, stdout);
    free(json.text.items);
    return ok;
}

/* ---- The page ---- */

static void write_row(struct kd_json_writer *json, const struct kd_ranked_application *application)
{
    const struct kd_advice_summary *summary = &application->summary;
    kd_json_open_object(json, NULL);
    kd_json_write_text(json, "name", summary->name);
    kd_json_write_text(json, "source", application->source);
    kd_json_write_text(json, "advice", summary->text);
    kd_json_write_number(json, "saving_seconds", summary->saving_seconds);
    kd_json_write_number(json, "saving_low_seconds", summary->saving_low_seconds);
    kd_json_write_number(json, "saving_high_seconds", summary->saving_high_seconds);
    kd_json_write_number(json, "share", share_of(summary));
    kd_json_write_flag(json, "is_incomplete", summary->is_incomplete);
    kd_json_close(json);
}

static void write_page(const struct kd_advice_ranking *self, const struct kd_outputs *outputs)
{
    struct kd_json_writer json = document_with_failures(self);
    kd_json_open_array(&json, "rows");
    for (size_t i = 0; i < self->applications.count; i++)
        write_row(&json, &self->applications.items[i]);
    kd_json_close(&json);
    kd_outputs_write_page(outputs, &json, "ranking");
}

bool kd_advice_ranking_report(const struct kd_advice_ranking *self,
                              const struct kd_outputs *outputs, struct kd_error *error)
{
    if (outputs->prints_text && self->applications.count > 0)
        print_text(self);
    if (outputs->writes_page && self->applications.count > 0)
        write_page(self, outputs);
    return !outputs->prints_json || print_json(self, error);
}
