#include "base/memory.h"
#include "base/units.h"
#include "tests/support/test.h"

static uint64_t bytes_of(const char *text, uint64_t whole_bytes)
{
    struct kd_size size;
    struct kd_error error;
    assert_true(kd_size_parse(text, &size, &error));
    return kd_size_bytes(size, whole_bytes);
}

TEST(every_unit_is_a_power_of_1024)
{
    assert_int_equal(bytes_of("0", 0), 0);
    assert_int_equal(bytes_of("4096", 0), 4096);
    assert_int_equal(bytes_of("7 B", 0), 7);
    assert_int_equal(bytes_of("512m", 0), 512 << 20);
    assert_int_equal(bytes_of("1.5GB", 0), 3 << 29);
    assert_int_equal(bytes_of("2 TiB", 0), (uint64_t)2 << 40);
    assert_int_equal(bytes_of("Unlimited", 0), KD_UNLIMITED);
}

TEST(a_percentage_is_of_the_whole_and_rounds_down)
{
    assert_int_equal(bytes_of("75%", 10), 7);
    assert_int_equal(bytes_of("29%", 100), 29);
    assert_int_equal(bytes_of("150%", 10), 15);
}

TEST(a_bad_size_is_quoted_in_the_error)
{
    const char *bad[] = {"", "m", "-1", "1x", "1mm", "1.2.3k", "1e3", "0.5", "5%%", "8p"};
    for (size_t i = 0; i < KD_COUNT(bad); i++) {
        struct kd_size size;
        struct kd_error error;
        assert_false(kd_size_parse(bad[i], &size, &error));
        assert_contains(error.message, kd_label("'%s'", bad[i]).text);
    }
}

TEST(an_integer_is_digits_that_fit_64_bits)
{
    uint64_t value;
    assert_true(kd_parse_integer("18446744073709551615", 20, &value));
    assert_int_equal(value, UINT64_MAX);
    const char *bad[] = {"", "18446744073709551616", "-1", "+1", " 1", "1.0"};
    for (size_t i = 0; i < KD_COUNT(bad); i++)
        assert_false(kd_parse_integer(bad[i], strlen(bad[i]), &value));
}

TEST(a_number_is_finite_and_decimal)
{
    double value;
    assert_true(kd_parse_number("-2.5e2,", 6, &value));
    assert_close(value, -250);
    const char *bad[] = {"", "nan", "inf", "1e999", "0x10", " 1", "1e", "."};
    for (size_t i = 0; i < KD_COUNT(bad); i++)
        assert_false(kd_parse_number(bad[i], strlen(bad[i]), &value));
}

TEST(bytes_and_seconds_are_labelled_to_three_digits)
{
    assert_string_equal(kd_label_bytes(1023).text, "1023 B");
    assert_string_equal(kd_label_bytes(3 << 19).text, "1.50 MiB");
    assert_string_equal(kd_label_bytes(10239).text, "10.0 KiB");
    assert_string_equal(kd_label_bytes(UINT64_MAX - 1).text, "16.0 EiB");
    assert_string_equal(kd_label_bytes(KD_UNLIMITED).text, "unlimited");
    assert_string_equal(kd_label_seconds(0.04123).text, "41.2 ms");
    assert_string_equal(kd_label_seconds(0.9999).text, "1.00 s");
}

TEST(counts_are_grouped_in_thousands)
{
    assert_string_equal(kd_label_count(999).text, "999");
    assert_string_equal(kd_label_count(UINT64_MAX).text, "18,446,744,073,709,551,615");
    assert_string_equal(kd_label_plural(1, "core").text, "1 core");
    assert_string_equal(kd_label_plural(1000, "core").text, "1,000 cores");
}

TEST(an_error_stays_one_line_and_gains_context_in_front)
{
    struct kd_error error;
    kd_error_set(&error, "bad '%s'", "a\n\tb");
    kd_error_prefix(&error, "line %d", 3);
    assert_string_equal(error.message, "line 3: bad 'a\?\?b'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_unit_is_a_power_of_1024),
        cmocka_unit_test(a_percentage_is_of_the_whole_and_rounds_down),
        cmocka_unit_test(a_bad_size_is_quoted_in_the_error),
        cmocka_unit_test(an_integer_is_digits_that_fit_64_bits),
        cmocka_unit_test(a_number_is_finite_and_decimal),
        cmocka_unit_test(bytes_and_seconds_are_labelled_to_three_digits),
        cmocka_unit_test(counts_are_grouped_in_thousands),
        cmocka_unit_test(an_error_stays_one_line_and_gains_context_in_front),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
