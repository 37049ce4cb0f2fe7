/* Tells the lines of the user's program from those of a library, and from Spark's own plumbing. */
#ifndef KD_SPARK_EVENTLOG_CALL_SITES_H
#define KD_SPARK_EVENTLOG_CALL_SITES_H

#include "spark/eventlog/log.h"

/* Returns a label in the form "map at App.scala:11", from that form or from the stack that
 * spark.eventLog.longForm.enabled gives. Any other text is left as it is. */
char *kd_short_call_site(struct kd_log *log, const char *text);
/* Learns from a stack trace who made a stage, and which source files are whose. */
void kd_read_stack(struct kd_log *log, const char *stack, struct kd_log_stage *stage);

enum kd_site_kind {
    KD_SITE_OTHER_TEXT, /* not a call site: a description that the program set, or nothing */
    KD_SITE_PLUMBING,   /* a line that tells nothing, such as NativeMethodAccessorImpl.java:0 */
    KD_SITE_LIBRARY,
    KD_SITE_USER
};

/* A file that is on no stack is taken to belong to whoever made `stage`. */
enum kd_site_kind kd_classify_site(const struct kd_log *log, const char *site,
                                   const struct kd_log_stage *stage);

/* Returns the length of the operation that starts a call site, such as "map". */
static inline int kd_operation_length(const char *site)
{
    return (int)strcspn(site, " ");
}

#endif
