/* Spark's "Stage Info": a stage's last RDD, and then its narrow ancestors. */
#ifndef KD_SIMULATOR_SPARK_STAGE_INFO_H
#define KD_SIMULATOR_SPARK_STAGE_INFO_H

#include "base/scanner.h"
#include "simulator/spark/log.h"

/* Each reads one, and adds its RDDs to the log. A job lists every stage that it might run, and
 * only one that is submitted is added too. */
void kd_log_take_listed_stage(struct kd_scanner *value, void *log);
void kd_log_take_submitted_stage(struct kd_scanner *value, void *log);

#endif
