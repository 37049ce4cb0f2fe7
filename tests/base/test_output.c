#include <sys/stat.h>
#include <unistd.h>

#include "base/output.h"
#include "tests/support/scratch.h"

static struct kd_error error;

static struct kd_output start_writing(const char *path)
{
    struct kd_output output;
    assert_true(kd_output_open(&output, path, &error));
    fputs("new", output.file);
    fflush(output.file);
    return output;
}

TEST(an_output_appears_only_when_it_is_committed)
{
    struct kd_output output = start_writing("out");
    assert_int_not_equal(access("out", F_OK), 0);
    assert_true(kd_output_commit(&output, &error));
    kd_output_discard(&output);
    assert_string_equal(file_text("out"), "new");
    assert_int_equal(count_files(), 1);
}

TEST(a_discarded_output_leaves_the_old_file_and_nothing_else)
{
    write_file("out", "old", 3);
    struct kd_output output = start_writing("out");
    kd_output_discard(&output);
    assert_string_equal(file_text("out"), "old");
    assert_int_equal(count_files(), 1);
}

TEST(a_commit_follows_a_link_and_keeps_the_files_mode)
{
    write_file("out", "old", 3);
    assert_int_equal(chmod("out", 0640), 0);
    assert_int_equal(symlink("out", "link"), 0);
    struct kd_output output = start_writing("link");
    assert_true(kd_output_commit(&output, &error));
    assert_string_equal(file_text("out"), "new");
    struct stat status;
    assert_int_equal(stat("out", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

TEST(a_bad_path_fails_when_it_is_opened)
{
    struct kd_output output;
    assert_false(kd_output_open(&output, "missing/out", &error));
    assert_contains(error.message, "cannot write missing/out");
    assert_false(kd_output_open(&output, ".", &error));
}

TEST(a_failed_commit_is_reported_and_leaves_no_temporary_file)
{
    struct kd_output output = start_writing("out");
    assert_int_equal(mkdir("out", 0700), 0);
    assert_false(kd_output_commit(&output, &error));
    assert_int_equal(rmdir("out"), 0);
    assert_contains(error.message, "cannot write out");
    assert_int_equal(count_files(), 0);
}

TEST(no_path_is_no_output_and_a_dash_is_standard_output)
{
    struct kd_output output;
    assert_true(kd_output_open(&output, NULL, &error));
    assert_null(output.file);
    assert_true(kd_output_commit(&output, &error));
    assert_true(kd_output_open(&output, "-", &error));
    assert_ptr_equal(output.file, stdout);
    kd_output_discard(&output);
}

TEST(two_spellings_of_a_path_are_the_same_file)
{
    write_file("a", "", 0);
    write_file("b", "", 0);
    assert_true(kd_same_file("a", "./a"));
    assert_true(kd_same_file("unwritten", "unwritten"));
    assert_false(kd_same_file("a", "b"));
    assert_false(kd_same_file("a", NULL));
    assert_false(kd_same_file("-", "-"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(an_output_appears_only_when_it_is_committed),
        scratch_test(a_discarded_output_leaves_the_old_file_and_nothing_else),
        scratch_test(a_commit_follows_a_link_and_keeps_the_files_mode),
        scratch_test(a_bad_path_fails_when_it_is_opened),
        scratch_test(a_failed_commit_is_reported_and_leaves_no_temporary_file),
        scratch_test(no_path_is_no_output_and_a_dash_is_standard_output),
        scratch_test(two_spellings_of_a_path_are_the_same_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
