#include "spark/sources/sources.h"

#include "spark/sources/zip.h"
#include "text/stream.h"

void kd_sources_free(struct kd_sources *self)
{
    kd_log_paths_free(&self->paths);
    kd_history_server_free(&self->server);
}

bool kd_sources_visit(const struct kd_sources *self, const struct kd_log_visitor *visitor,
                      struct kd_error *error)
{
    if (self->server.url)
        return kd_history_server_visit(&self->server, visitor, error);
    for (size_t i = 0; i < self->paths.count; i++) {
        const struct kd_log_path *log = &self->paths.items[i];
        if (log->error)
            visitor->fail(visitor->context, log->path, log->error);
        else if (kd_is_zip(log->path))
            kd_zip_visit(log->path, log->path, visitor);
        else
            visitor->read(visitor->context, kd_stream_name(log->path), log->path);
    }
    return true;
}

bool kd_names_one_log(const char *operand)
{
    return !kd_is_pattern(operand) && !kd_is_folder_of_logs(operand) &&
           !kd_is_zip_of_several(operand);
}
