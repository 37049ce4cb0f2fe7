#include "spark/eventlog/call_sites.h"

#include "spark/eventlog/parse.h"

static const char *const library_packages[] = {"org.apache.spark.ml.",
                                               "org.apache.spark.mllib.",
                                               "org.apache.spark.graphx.",
                                               "org.graphframes.",
                                               "io.delta.",
                                               "org.apache.spark.sql.delta.",
                                               "org.apache.iceberg.",
                                               "org.apache.hudi.",
                                               "ml.dmlc.",
                                               "com.johnsnowlabs.",
                                               "breeze.",
                                               NULL};
static const char *const plumbing_packages[] = {
    "org.apache.spark.", "com.databricks.", "java.", "jdk.", "sun.", "scala.", "py4j.", NULL};
static const char *const plumbing_files[] = {"CompletableFuture.java",
                                             "ThreadPoolExecutor.java",
                                             "FutureTask.java",
                                             "Thread.java",
                                             "DirectMethodHandleAccessor.java",
                                             "DirectConstructorHandleAccessor.java",
                                             "SparkContext.scala",
                                             "SQLExecution.scala",
                                             "SparkHadoopWriter.scala",
                                             "PythonRDD.scala",
                                             NULL};
/* GraphX makes RDDs in these files, but runs no job from most, so they are on no stage's stack. */
static const char *const graphx_files[] = {"GraphImpl.scala",
                                           "GraphOps.scala",
                                           "GraphLoader.scala",
                                           "VertexRDD",
                                           "EdgeRDD",
                                           "ReplicatedVertexView.scala",
                                           NULL};

static bool starts_with_any(const char *text, const char *const *prefixes)
{
    while (*prefixes && strncmp(text, *prefixes, strlen(*prefixes)) != 0)
        prefixes++;
    return *prefixes != NULL;
}

/* ---- Stacks ---- */

/* A line such as "java.base/java.lang.Thread.run(Thread.java:840)". */
struct frame {
    const char *qualified_name; /* from the package on */
    const char *method;
    int method_length;
    const char *location;
    int location_length;
};

/* Parses the frame at `*stack`, and moves past it. Returns false if there is none. */
static bool next_frame(const char **stack, struct frame *frame)
{
    const char *open = *stack + strcspn(*stack, "( \n");
    if (*open != '(')
        return false;
    *frame = (struct frame){*stack, *stack, .location = open + 1, (int)strcspn(open + 1, ")\n")};
    for (const char *at = *stack; at < open; at++) {
        frame->qualified_name = *at == '/' ? at + 1 : frame->qualified_name;
        frame->method = *at == '.' ? at + 1 : frame->method;
    }
    frame->method_length = (int)(open - frame->method);
    *stack = open + strcspn(open, "\n");
    *stack += **stack == '\n';
    return true;
}

static char *site_of(struct frame callee, struct frame caller)
{
    char *site = kd_format("%.*s at %.*s", callee.method_length, callee.method,
                           caller.location_length, caller.location);
    char *label = kd_log_label(site);
    free(site);
    return label;
}

char *kd_short_call_site(struct kd_log *log, const char *text)
{
    log->is_python |= strstr(text, ".py:") != NULL;
    const char *stack = text;
    struct frame callee;
    struct frame caller;
    if (!next_frame(&stack, &callee) || !starts_with_any(callee.qualified_name, plumbing_packages))
        return kd_log_label(text);
    return site_of(callee, next_frame(&stack, &caller) ? caller : callee);
}

void kd_read_stack(struct kd_log *log, const char *stack, struct kd_log_stage *stage)
{
    static const char *const examples[] = {"org.apache.spark.examples.", NULL};
    log->is_python |= strstr(stack, "py4j.") != NULL;
    struct frame callee;
    if (!next_frame(&stack, &callee))
        return;
    for (struct frame frame; next_frame(&stack, &frame); callee = frame) {
        size_t file_length = strcspn(frame.location, ":)\n");
        if (starts_with_any(frame.qualified_name, library_packages)) {
            kd_names_add(&log->library_files, frame.location, file_length);
            stage->is_in_library |= !stage->user_site;
        } else if (!starts_with_any(frame.qualified_name, plumbing_packages) ||
                   starts_with_any(frame.qualified_name, examples)) {
            kd_names_add(&log->user_files, frame.location, file_length);
            stage->user_site = stage->user_site ? stage->user_site : site_of(callee, frame);
        }
    }
}

/* ---- Call sites ---- */

enum kd_site_kind kd_classify_site(const struct kd_log *log, const char *site,
                                   const struct kd_log_stage *stage)
{
    const char *file = site + kd_operation_length(site);
    const char *line = strrchr(file, ':');
    if (strncmp(file, " at ", 4) != 0 || !line || line[1 + strspn(line + 1, "0123456789")])
        return KD_SITE_OTHER_TEXT;
    file += 4;
    size_t length = (size_t)(line - file);
    if (strcmp(line, ":0") == 0 || starts_with_any(file, plumbing_files))
        return KD_SITE_PLUMBING;
    if (strstr(file, "/pyspark/") || strstr(file, "/site-packages/"))
        return KD_SITE_LIBRARY;
    if (kd_names_find(&log->user_files, file, length) != KD_NONE)
        return KD_SITE_USER;
    if (kd_names_find(&log->library_files, file, length) != KD_NONE ||
        starts_with_any(file, graphx_files))
        return KD_SITE_LIBRARY;
    if (!strstr(file, ".scala:") && !strstr(file, ".java:"))
        return KD_SITE_USER;
    if (stage->is_in_library)
        return KD_SITE_LIBRARY;
    return log->is_python ? KD_SITE_PLUMBING : KD_SITE_USER;
}
