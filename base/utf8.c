#include "base/utf8.h"

void kd_utf8_append(kd_bytes *self, uint32_t code)
{
    static const unsigned char leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    KD_PUSH(*self, (char)(leads[trailing] | code >> (6 * trailing)));
    while (trailing-- > 0)
        KD_PUSH(*self, (char)(0x80 | ((code >> (6 * trailing)) & 0x3f)));
}

static bool is_utf8(const unsigned char *text, size_t length)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    for (size_t at = 0; at < length;) {
        uint32_t code = text[at++];
        if (code < 0x80)
            continue;
        size_t trailing = (size_t)(code >= 0xc0) + (code >= 0xe0) + (code >= 0xf0);
        if (trailing == 0 || code >= 0xf8 || trailing > length - at)
            return false;
        code &= 0x3fU >> trailing;
        for (size_t i = 0; i < trailing; i++, at++) {
            if ((text[at] & 0xc0) != 0x80)
                return false;
            code = code << 6 | (text[at] & 0x3fU);
        }
        if (code < least[trailing] || code > 0x10ffff || (code & ~0x7ffU) == 0xd800)
            return false;
    }
    return true;
}

void kd_utf8_append_text(kd_bytes *self, const char *text, size_t length)
{
    /* Windows-1252 is Unicode's first 256 codes, but for those from 0x80 to 0x9f. */
    static const uint16_t exceptions[] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    const unsigned char *bytes = (const unsigned char *)text;
    if (is_utf8(bytes, length)) {
        kd_bytes_append(self, text, length);
        return;
    }
    for (size_t i = 0; i < length; i++)
        kd_utf8_append(self, (bytes[i] & 0xe0) == 0x80 ? exceptions[bytes[i] - 0x80] : bytes[i]);
}

char *kd_printable(const char *text)
{
    kd_bytes clean = {0};
    kd_utf8_append_text(&clean, text, strlen(text));
    for (size_t i = 0; i < clean.count; i++)
        if ((unsigned char)clean.items[i] < ' ' || clean.items[i] == 0x7f)
            clean.items[i] = ' ';
    KD_PUSH(clean, '\0');
    return clean.items;
}
