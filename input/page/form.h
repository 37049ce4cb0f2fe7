/* Our own JSON form for pages, which people write by hand. */
#ifndef KD_INPUT_PAGE_FORM_H
#define KD_INPUT_PAGE_FORM_H

#include "base/scanner.h"
#include "input/page.h"

#define KD_PAGE_FORMAT "kindling-page"

enum {
    KD_PAGE_VERSION = 1
};

/* A failure is left in the scanner. */
void kd_page_form_read(struct kd_site *site, struct kd_scanner *document);

#endif
