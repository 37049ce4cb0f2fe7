#ifndef KD_INPUT_TRACE_CONTENT_TYPE_H
#define KD_INPUT_TRACE_CONTENT_TYPE_H

#include "input/fields.h"
#include "input/request.h"

/* From a media type such as "image/gif", or from the URL if that is empty or "-". */
enum kd_content_type kd_content_type_of(struct kd_field media_type, struct kd_field url);

#endif
