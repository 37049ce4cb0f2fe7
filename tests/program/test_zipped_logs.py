"""Event logs in zips, as the History Server and people make them."""

import resource
import signal
import stat
import time
import zipfile

from rankings import RankingCase, rolling, wasteful, zipped
from spark_logs import MIB, zstd


class ZippedLogs(RankingCase):
    def zip(self, files, *method):
        return self.file("logs.zip", zipped(files, *method)).name

    def test_a_zip_of_one_application_is_read_like_its_log(self):
        log = wasteful(3)
        self.file("plain", log)
        for files in (
            {"app-1": log, "__MACOSX/._app-1": "junk"},
            {"app-1.zstd": zstd(log)},
            {"eventlog_v2_app/": "", **rolling("eventlog_v2_app", log)},
        ):
            path = self.zip(files)
            for options in (["--json"], ["--profile", "-"], ["--plan", "-"]):
                self.assertEqual(
                    self.text("advise", path, *options), self.text("advise", "plain", *options)
                )
            wanted = [{**run, "input": path} for run in self.runs("simulate", "plain")]
            self.assertEqual(self.runs("simulate", path), wanted)

    def test_the_run_before_a_change_may_be_zipped_too(self):
        before, after = (self.file(f"{n}.zip", zipped({"app": wasteful(n)})) for n in (3, 1))
        comparison = self.document("advise", after, "--before", before)["comparison"]
        self.assertEqual(comparison["saving_seconds"], 6 * (3 - 1))

    def test_a_zip_of_several_gives_a_ranking(self):
        """The parts of the two rolling logs alternate."""
        pairs = zip(rolling("v2_1", wasteful(2)).items(), rolling("v2_2", wasteful(8)).items())
        files = dict(file for pair in pairs for file in pair)
        path = self.zip({"année/app_1": wasteful(4), "junk": "junk", **files})
        read, errors = self.ranking(path)
        self.assertEqual(read, ["logs.zip/v2_2", "logs.zip/année/app_1", "logs.zip/v2_1"])
        self.assertEqual(list(errors), ["logs.zip/junk"])
        self.assert_refused(2, ["advise", path, "--plan", "plan"], "one application")
        self.assert_refused(1, ["simulate", path], "holds 4 logs")

    def test_messages_name_the_zip_and_not_the_scratch_copy(self):
        cut = wasteful(1)[:-9]
        for files, name in (
            ({"a": cut}, "logs.zip"),
            ({"a": cut, "b": wasteful(1)}, "logs.zip/a"),
            ({"v2/events_1_a": cut, "b": wasteful(1)}, "logs.zip/v2/events_1_a"),
        ):
            status, _, err = self.finish(self.start("advise", self.zip(files)))
            self.assertEqual(status, 0)
            self.assertRegex(err, f"^kindling: {name} is cut short")
        for command in ("advise", "simulate"):
            self.assert_refused(1, [command, self.zip({"a": "junk"})], ": logs.zip, line 1")
        self.assert_refused(1, ["advise", self.zip({"a.compact": cut})], "logs.zip is a compacted")

    def test_an_entry_cannot_write_outside_the_scratch_folder(self):
        link = zipfile.ZipInfo("link")
        link.external_attr = (stat.S_IFLNK | 0o777) << 16
        paths = ["../../up", f"{self.folder}/absolute", "link/through", "../../events_1_a"]
        files = {link: str(self.folder), "..": "x", **{path: wasteful(1) for path in paths}}
        read, errors = self.ranking(self.zip(files))
        self.assertEqual((len(read), errors), (len(paths), {}))
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"logs.zip", "scratch"})

    def test_a_bomb_is_stopped_and_the_rest_is_read(self):
        path = self.zip({"bomb": bytes(300 * MIB), "app": wasteful(1)})
        read, errors = self.ranking(path)
        self.assertEqual(read, ["logs.zip/app"])
        self.assertIn("500 times its size", errors["logs.zip/bomb"])

    def test_a_damaged_entry_does_not_stop_the_rest(self):
        content = zipped({"a": wasteful(1, "first"), "b": wasteful(1)}, zipfile.ZIP_STORED)
        read, errors = self.ranking(self.file("logs.zip", content.replace(b"first", b"worst")).name)
        self.assertEqual(read, ["logs.zip/b"])
        self.assertIn("damaged", errors["logs.zip/a"])

    def test_a_zip_that_is_cut_short_or_empty_is_refused(self):
        for content, message in (
            (zipped({"a": wasteful(1)})[:-50], "cut short"),
            (zipped({}), "no event log"),
            (zipped({"folder/": ""}), "no event log"),
        ):
            self.assert_refused(1, ["advise", self.file("logs.zip", content)], "logs.zip", message)

    def test_a_full_disk_is_named(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

        self.files({"a": wasteful(1)})
        for words in ([self.zip({"a": wasteful(1)})], ["a", "a", "--json"]):
            status, out, err = self.finish(self.start("advise", *words, preexec_fn=limit_files))
            self.assertEqual((status, out), (1, ""))
            self.assertIn("TMPDIR: File too large", err)

    def test_an_interrupt_removes_what_was_unpacked(self):
        """Nobody reads the warnings, so the program blocks on them with a log unpacked."""
        process = self.start("advise", self.zip({f"{i:0200}": "junk" for i in range(2000)}))
        process.stderr.peek()
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        process.wait()
        self.assertEqual(self.finish(process)[0], -signal.SIGINT)
