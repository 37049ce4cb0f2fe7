#include "executor/reporter.h"

#include "proto/events.h"

static Kd__Wire__Report report_of(const struct kd_reporter *self, Kd__Wire__Report__KindCase kind)
{
    Kd__Wire__Report report = KD__WIRE__REPORT__INIT;
    report.token = self->token;
    report.kind_case = kind;
    return report;
}

bool kd_report_plain(struct kd_reporter *self, Kd__Wire__Report__KindCase kind,
                     struct kd_error *error)
{
    Kd__Wire__Empty empty = KD__WIRE__EMPTY__INIT;
    Kd__Wire__Report report = report_of(self, kind);
    report.ready = &empty; /* which shares its place with every other kind */
    return kd_send(self->socket, NULL, &report.base, NULL, error);
}

bool kd_report_task_end(struct kd_reporter *self, struct kd_session *session, Kd__Wire__TaskEnd end,
                        kd_frames *result, struct kd_error *error)
{
    kd_arena arena = {0};
    end.n_events = session->unreported.count;
    end.events = kd_arena_messages(&arena, &kd__wire__event__descriptor, end.n_events);
    for (size_t i = 0; i < end.n_events; i++)
        kd_event_to_wire(&session->unreported.items[i], end.events[i]);
    end.deciding_seconds = session->deciding_seconds;
    end.damaged_spills = session->damaged_spills;
    session->unreported.count = 0;
    session->deciding_seconds = 0;
    session->damaged_spills = 0;

    Kd__Wire__Report report = report_of(self, KD__WIRE__REPORT__KIND_TASK_END);
    report.task_end = &end;
    bool ok = kd_send(self->socket, NULL, &report.base, result, error);
    kd_arena_free(&arena);
    return ok;
}

void kd_report_failure(struct kd_reporter *self, struct kd_error *cause)
{
    Kd__Wire__Failure failure = KD__WIRE__FAILURE__INIT;
    failure.message = cause->message;
    Kd__Wire__Report report = report_of(self, KD__WIRE__REPORT__KIND_FAILURE);
    report.failure = &failure;
    if (!kd_send(self->socket, NULL, &report.base, NULL, &(struct kd_error){""})) {
        /* The driver would wait for ever, but it does notice a death. */
        fprintf(stderr, "kindling: executor: %s\n", cause->message);
        _Exit(1);
    }
}
