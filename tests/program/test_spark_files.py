"""The codecs and folder layouts of Spark's event logs, both intact and damaged."""

import csv
import gzip
import json

from harness import DATA, Case, needs_data
from spark_logs import MIB, SECRET, Log, lz4, lzf, reuse, snappy, zstd

CODECS = {"gzip": gzip.compress, "lz4": lz4, "lzf": lzf, "snappy": snappy, "zstd": zstd}


def long_event():
    return b'{"Event": "SQLExecutionStart", "plan": "%s"}\n' % (SECRET.encode() + b"x" * 65 * MIB)


class SparkFiles(Case):
    def setUp(self):
        super().setUp()
        self.lines = reuse().lines()
        self.whole = b"".join(self.lines)

    def assert_same_as_plain(self, path):
        plain = self.file("plain", self.whole)
        self.assertEqual(self.document("advise", path), self.document("advise", plain))

    def warned(self, content, *parts):
        status, out, err = self.finish(self.start("advise", self.file("log", content), "--json"))
        self.assertEqual((status, err.count("\n")), (0, 1), err)
        self.assertNotIn(SECRET, out + err)
        for part in parts:
            self.assertIn(part, err)
        return json.loads(out)

    def parts(self, files):
        (self.folder / "log").mkdir()
        for name, content in files.items():
            self.file(f"log/{name}", content)
        return "log"

    def test_the_codec_is_detected_and_streams_may_be_concatenated(self):
        for name, compress in CODECS.items():
            with self.subTest(name):
                self.assert_same_as_plain(
                    self.file("log", compress(self.whole[:999]) + compress(self.whole[999:]))
                )

    def test_a_log_can_come_through_a_pipe(self):
        out = self.text("simulate", "-", "--memory", "1g", "--json", stdin=lz4(self.whole))
        self.assertEqual(json.loads(out)["runs"][0]["hits"], 4)

    def test_rolling_parts_are_ordered_as_numbers(self):
        files = {f"events_{i + 1}_app.zstd": zstd(line) for i, line in enumerate(self.lines)}
        self.assert_same_as_plain(
            self.parts({**files, "appstatus_app": "", ".events_1_app.crc": "junk"})
        )

    def test_databricks_writes_its_newest_part_last(self):
        files = {
            "eventlog-2021-06-15--15-00.gz": gzip.compress(b"".join(self.lines[:7])),
            "eventlog-2021-06-15--16-00.gz": gzip.compress(b"".join(self.lines[7:14])),
            "eventlog": b"".join(self.lines[14:]),
        }
        self.assert_same_as_plain(self.parts(files))

    def test_sorted_keys_line_ends_and_unknown_events_change_nothing(self):
        events = [json.loads(line) for line in self.lines]
        events.insert(3, {"Event": "org.apache.spark.sql.New", "Stage ID": [{"x": '"}'}]})
        lines = [json.dumps({"A": None, **event}, sort_keys=True) for event in events]
        self.assert_same_as_plain(self.file("log", "\ufeff" + "\r\n\r\n".join(lines)))

    def test_a_truncated_log_gives_a_warning_and_the_result_so_far(self):
        for name, compress in {"plain": bytes, **CODECS}.items():
            with self.subTest(name):
                document = self.warned(compress(self.whole)[:-37], "cut short")
                self.assertIn(document["application"]["tasks_ended"], (5, 6))
                self.assertIn("unfinished", " ".join(document["notes"]))

    def test_a_damaged_line_is_named_and_never_quoted(self):
        self.lines[1] = self.lines[1].replace(b'key": "', b'key" "')
        document = self.warned(b"".join(self.lines), "line 2")
        self.assertEqual(document["application"]["bad_lines"], 1)

    def test_an_event_over_the_line_limit_is_skipped(self):
        """The first bytes are read twice, to tell a log from a profile, and must not be lost."""
        wanted = self.document("advise", self.file("plain", self.whole))
        for line in (2, len(self.lines) + 1):
            content = b"".join([*self.lines[: line - 1], long_event(), *self.lines[line - 1 :]])
            got = self.warned(content, f"log, line {line}:", "64 MiB", "1 such event")
            self.assertEqual(got["application"]["bad_lines"], 0)
            for key in ("jobs", "tasks_ended", "spark_version", "seconds"):
                self.assertEqual(got["application"][key], wanted["application"][key])

    def test_long_events_are_not_taken_for_a_decompression_bomb(self):
        start, rest = (gzip.compress(b"".join(part)) for part in (self.lines[:3], self.lines[3:]))
        document = self.warned(start + gzip.compress(long_event()) * 5 + rest, "5 such events")
        self.assertEqual(document["application"]["tasks_ended"], 6)

    def test_a_line_that_never_ends_is_still_a_decompression_bomb(self):
        run_of_128_kib = b"\x28\xb5\x2f\xfd\x00\x38\x03\x00\x10x"  # a zstd frame
        content = zstd(self.whole) + run_of_128_kib * 16_000
        self.assert_refused(1, ["advise", self.file("log", content)], "500 times its size")

    def test_a_profile_may_not_have_a_line_over_the_limit(self):
        path = self.file("profile", b"{\n" + long_event())
        self.assert_refused(1, ["advise", path], "a line of over 64 MiB")

    def test_damaged_blocks_are_refused(self):
        damaged = {
            "lz4": lz4(self.whole).replace(b"LogStart", b"LogStop!"),
            "lzf": b"ZV\1\0\2\0\3\x20\5",
            "snappy": snappy(b"") + b"\0\0\0\2\x09\xff",
        }
        for name, content in damaged.items():
            self.assert_refused(1, ["advise", self.file("log", content)], f"{name} data is damaged")

    def test_each_log_that_cannot_be_simulated_has_its_own_message(self):
        for content, message in (
            (self.whole.replace(b"Parent IDs", b"Other"), "no lineage"),
            (self.whole.replace(b"StageSubmitted", b"Other"), "excludedPatterns"),
            (self.whole * 2, "several applications"),
            (Log().bytes(), "no task succeeded"),
            (b"24/01/01 INFO SparkContext: Running Spark\n", "not a Spark event log"),
            (lz4(self.whole)[:30], "cut short"),
        ):
            self.assert_refused(1, ["advise", self.file("log", content)], message)
        self.assert_refused(1, ["advise", self.scratch], "no event log")
        self.assert_refused(1, ["simulate", self.scratch], "no rolling event log")

    def test_a_compacted_or_incomplete_folder_is_refused(self):
        folder = self.parts({"events_2_app": self.whole})
        self.assert_refused(1, ["simulate", folder], "part 1", "missing")
        part = self.file("log/events_1_app.compact", self.whole)
        for path in (folder, part):
            self.assert_refused(1, ["simulate", path], "compacted")

    def test_no_secret_reaches_any_output(self):
        url = f"s3a://key:{SECRET}@bucket/data".encode()
        path = self.file("log", self.whole.replace(b"input", url))
        outputs = [self.text("advise", path, "--memory", "150m", "--profile", "-")]
        for command in ("advise", "simulate"):
            for options in ([], ["--json"], ["--html", "-"]):
                outputs.append(self.text(command, path, "--memory", "150m", *options))
        self.assertIn("s3a://bucket/data", outputs[0])
        self.assertNotIn(SECRET, "".join(outputs))

    @needs_data
    def test_real_logs_have_the_counts_that_an_independent_script_found(self):
        keys = {
            "jobs": "jobs_started",
            "stages_completed": "stages_completed",
            "tasks_ended": "tasks_ended",
            "datasets": "rdd_ids",
            "persisted_datasets": "persisted_rdd_ids",
            "block_updates": "task_updated_rdd_blocks",
            "unpersists": "unpersist_events",
            "bad_lines": "bad_lines",
            "spark_version": "spark_version",
        }
        table = (DATA / "spark-logs/expected.tsv").read_text().splitlines()
        for row in csv.DictReader(table, delimiter="\t"):
            path = DATA / "spark-logs" / row["file"]
            with self.subTest(row["file"]):
                if row["spark_version"] < "1.4":
                    self.assert_refused(1, ["advise", path], "no lineage")
                    continue
                got = self.document("advise", path)["application"]
                self.assertEqual([str(got[key]) for key in keys], [row[k] for k in keys.values()])
                seconds = "-" if got["seconds"] is None else f"{got['seconds']:.3f}"
                self.assertEqual(seconds, row["app_seconds"])
