/* What it cost a recorded run to build and read caches, apart from the memory that they took. */
#ifndef KD_SPARK_ADVICE_CACHE_PRICE_H
#define KD_SPARK_ADVICE_CACHE_PRICE_H

#include "spark/advice/saving.h"

/* Returns what the run would save if these datasets, which it used once, were not persisted. */
struct kd_saving kd_price_of_caching(const struct kd_application *app, const kd_indices *datasets);

#endif
