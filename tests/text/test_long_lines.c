/* Skipping the lines that are over the limit. */
#include "tests/support/scratch.h"
#include "text/text.h"

enum {
    CHUNK_BYTES = 256 << 10, /* the size of one read */
    LIMIT_BYTES = KD_TEXT_MAX_LINE_MIB << 20
};

/* Writes a line of `length` spaces between two texts, and checks what is read after a peek. */
static void assert_reads_as(const char *before, size_t length, const char *after,
                            const char *expected)
{
    kd_bytes bytes = {0};
    kd_bytes_print(&bytes, "%s", before);
    KD_EXTEND(bytes, strlen(before) + length, ' ');
    kd_bytes_print(&bytes, "%s", after);
    write_file("in", bytes.items, bytes.count);

    struct kd_error error;
    struct kd_text *text = kd_text_open("in", &error);
    assert_true(kd_text_peek(text, &bytes, &error));
    kd_text_skip_long_lines(text);
    bytes.count = 0;
    assert_true(kd_text_read_all(text, &bytes, &error));
    assert_int_equal(bytes.count, strlen(expected) + 1);
    assert_string_equal(bytes.items, expected);
    assert_int_equal(kd_text_skipped_lines(text), 1);
    kd_text_close(text);
    free(bytes.items);
}

TEST(a_long_line_reads_as_an_empty_one)
{
    assert_reads_as("a\nb\n", LIMIT_BYTES + 3 * CHUNK_BYTES, "\nc", "a\nb\n\nc\n");
}

TEST(a_long_line_may_end_the_file)
{
    assert_reads_as("a\n", LIMIT_BYTES + 3 * CHUNK_BYTES, "", "a\n\n");
    assert_reads_as("a\n", LIMIT_BYTES + 3 * CHUNK_BYTES - 2, "", "a\n\n");
}

TEST(a_long_line_may_end_with_a_carriage_return_at_a_chunk_border)
{
    for (size_t chunks = 1; chunks <= 2; chunks++) {
        size_t length = LIMIT_BYTES + chunks * CHUNK_BYTES - strlen("a\n\r");
        assert_reads_as("a\n", length, "\rb\n", "a\n\nb\n");
        assert_reads_as("a\n", length, "\r\nb\n", "a\n\r\nb\n");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_long_line_reads_as_an_empty_one),
        scratch_test(a_long_line_may_end_the_file),
        scratch_test(a_long_line_may_end_with_a_carriage_return_at_a_chunk_border),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
