/* Reads the files in a zip by their position, with libarchive. It is fastest in their order. */
#ifndef KD_SPARK_SOURCES_ZIP_READER_H
#define KD_SPARK_SOURCES_ZIP_READER_H

#include "base/words.h"

struct kd_zip_reader;

/* What some files took in the zip, and on disk. Starts as all zeros. */
struct kd_unpacked_size {
    uint64_t compressed_bytes;
    uint64_t bytes;
};

/* `name` is for messages, and is borrowed. */
struct kd_zip_reader *kd_zip_reader_open(const char *path, const char *name,
                                         struct kd_error *error);
void kd_zip_reader_close(struct kd_zip_reader *self);

/* Each entry's path, or "" for a folder or a link. A path may lead anywhere, such as to "../..". */
const kd_words *kd_zip_reader_paths(const struct kd_zip_reader *self);

/* Writes an entry to a new file, and adds to `total`. Fails once that is a decompression bomb. */
bool kd_zip_reader_unpack(struct kd_zip_reader *self, size_t entry, const char *destination,
                          struct kd_unpacked_size *total, struct kd_error *error);

#endif
