#ifndef KD_BASE_UTF8_H
#define KD_BASE_UTF8_H

#include "base/memory.h"

void kd_utf8_append(kd_bytes *self, uint32_t code);
/* Appends what is UTF-8 as it is, and reads every other byte as Windows-1252. */
void kd_utf8_append_text(kd_bytes *self, const char *text, size_t length);

/* A copy that is UTF-8, with spaces for control characters: safe in a line of a report. */
char *kd_printable(const char *text);

#endif
