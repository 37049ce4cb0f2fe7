#include "spark/advice/report.h"

#include <math.h>

#include "base/utf8.h"
#include "report/paragraph.h"
#include "spark/advice/page_dag.h"
#include "spark/advice/sentences.h"

/* Prints nothing for NULL. */
static void print_paragraph(char *text)
{
    if (text) {
        putchar('\n');
        kd_print_wrapped(stdout, text, 0);
    }
    free(text);
}

static void print_advice(const struct kd_baseline *baseline, const struct kd_advice *advice)
{
    double saving = advice->saving.seconds;
    double percent = 100 * saving / KD_MAX(baseline->outcome.seconds, 1e-9);
    struct kd_label time = kd_label_seconds(fabs(saving));
    time = kd_label("%s%s %4.0f%%", saving < 0 ? "-" : "", time.text, percent);
    int indent = printf("%15s  ", saving == 0 ? "-      " : time.text);
    char *description = kd_describe_advice(baseline, advice);
    kd_bytes text = {0};
    kd_bytes_print(&text, "%s", description);
    if (advice->saving.low != advice->saving.high) {
        kd_bytes_print(&text, " Range: ");
        kd_print_saving_range(&text, advice->saving, baseline->outcome.seconds);
        kd_bytes_print(&text, ".");
    }
    kd_print_wrapped(stdout, text.items, indent);
    free(text.items);
    free(description);
}

static void print_text(const struct kd_advice_findings *findings,
                       const struct kd_advice_findings *before, const char *setup)
{
    const struct kd_application *app = &findings->application;
    const struct kd_advice_list *advice = &findings->advice;
    for (size_t i = 0; i < app->warnings.count; i++) {
        kd_print_wrapped(stdout, app->warnings.items[i], 0);
        printf("%s", i + 1 == app->warnings.count ? "\n" : "");
    }
    char *name = kd_printable(kd_name_of_application(app));
    char *title = kd_format("%s: %s", name, setup);
    kd_print_wrapped(stdout, title, 0);
    free(title);
    free(name);
    print_paragraph(kd_describe_comparison(before, findings));
    print_paragraph(kd_describe_verdict(findings));
    print_paragraph(kd_describe_recorded_run(&findings->baseline));
    print_paragraph(kd_describe_plugin(findings));
    if (advice->all.count > 0)
        puts("\n   saving        advice (each is priced alone, so the savings do not add up)");
    for (size_t i = 0; i < advice->all.count; i++)
        print_advice(&findings->baseline, &advice->all.items[i]);
    if (advice->untried > 0)
        printf("\nNot priced: %s.\n",
               kd_label_plural(advice->untried, "less promising change").text);
    if (advice->in_library > 0)
        printf("\nLeft out: %s inside a library, which your program cannot make.\n",
               kd_label_plural(advice->in_library, "change").text);
    for (size_t i = app->warnings.count; i < app->notes.count; i++) {
        printf("%s- ", i == app->warnings.count ? "\n" : "");
        kd_print_wrapped(stdout, app->notes.items[i], 2);
    }
}

void kd_advice_report(const struct kd_advice_findings *findings,
                      const struct kd_advice_findings *before, const struct kd_report_table *curve,
                      const struct kd_outputs *outputs)
{
    char *setup = kd_describe_setup(&findings->baseline);
    if (outputs->prints_text)
        print_text(findings, before, setup);

    struct kd_json_writer json = kd_result_document();
    kd_advice_write_json(&json, findings, before);
    kd_outputs_write_data(outputs, &json, NULL);

    kd_json_write_text(&json, "setting", setup);
    kd_report_table_write_json(curve, "curve", &json);
    if (outputs->writes_page)
        kd_advice_write_dag(&json, &findings->application, &findings->baseline.plan,
                            &findings->advice);
    kd_outputs_write_page(outputs, &json, "advice");
    free(setup);
}
