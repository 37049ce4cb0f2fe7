"""`advise` on several logs, a folder or a pattern."""

import gzip
import os
import unittest

from browser import CHROMIUM, Browser
from harness import needs_plain_build
from rankings import RankingCase, rolling, sources, wasteful, zipped
from reports import HOSTILE, data_of


class Ranking(RankingCase):
    def setUp(self):
        super().setUp()
        self.files({"logs/a": wasteful(1), "logs/b": wasteful(30), "logs/c": wasteful(5)})

    def test_each_entry_is_the_document_of_one_application(self):
        options = ("--memory", "150m")
        document = self.document("advise", "logs/a", "logs/b", "logs/c", *options)
        self.assertEqual((document["schema"], document["failures"]), (1, []))
        self.assertEqual(sources(document["applications"]), ["logs/b", "logs/c", "logs/a"])
        for entry in document["applications"]:
            source = entry.pop("source")
            self.assertEqual(entry, self.document("advise", source, *options))

    def test_equal_savings_keep_their_order(self):
        self.files({"logs/d": wasteful(5)})
        self.assertEqual(self.ranking("logs/d", "logs/c"), (["logs/d", "logs/c"], {}))

    def test_a_folder_may_mix_every_kind_of_log_with_junk(self):
        self.files(
            {
                "logs/.a.crc": "junk",
                "logs/d.gz": gzip.compress(wasteful(4)),
                "logs/e.inprogress": wasteful(3),
                "logs/eventLogs-f.zip": zipped({"f": wasteful(20)}),
                "logs/eventlog-of-monday": wasteful(2),
                "logs/empty": "",
                "logs/notes.txt": "not a log\n",
                "logs/older/g": wasteful(1),
                **rolling("logs/eventlog_v2_h", wasteful(10)),
            }
        )
        os.mkfifo(self.folder / "logs/pipe")
        (self.folder / "logs/link").symlink_to("nowhere")
        read, errors = self.ranking("logs/")
        names = "b eventLogs-f.zip eventlog_v2_h c d.gz e.inprogress eventlog-of-monday a"
        self.assertEqual(read, [f"logs/{name}" for name in names.split()])
        unread = ("empty", "link", "notes.txt", "older", "pipe")
        self.assertEqual(list(errors), [f"logs/{name}" for name in unread])

    def test_a_pattern_is_expanded_and_always_gives_a_ranking(self):
        self.assertEqual(self.ranking("logs/[ac]"), (["logs/c", "logs/a"], {}))
        self.assertEqual(self.ranking("l*/b"), (["logs/b"], {}))
        self.assertEqual(self.ranking("lo?s"), self.ranking("logs"))
        self.assert_refused(1, ["advise", "logs/z*"], "no file matches logs/z*")

    def test_a_file_may_have_wildcards_in_its_name(self):
        self.assertIn("advice", self.document("advise", self.file("log[1]", wasteful(1))))

    def test_a_folder_of_one_log_gives_a_ranking_but_a_rolling_log_does_not(self):
        self.files(rolling("one/eventlog_v2_a", wasteful(1)))
        self.assertEqual(self.ranking("one"), (["one/eventlog_v2_a"], {}))
        self.assertEqual(
            self.document("advise", "one/eventlog_v2_a"), self.document("advise", "logs/a")
        )

    def test_it_fails_only_if_no_log_is_read(self):
        self.assertEqual(self.ranking("missing", "logs/a")[0], ["logs/a"])
        read, errors = self.ranking("missing", "gone", "--html", "page", status=1)
        self.assertEqual((read, list(errors)), ([], ["missing", "gone"]))
        self.assertFalse((self.folder / "page").exists())

    def test_the_text_has_a_row_for_each_and_marks_an_incomplete_log(self):
        self.file("logs/c", wasteful(5, "two\nlines\x1b[0m").rpartition(b'{"Event"')[0])
        rows = [line for line in self.text("advise", "logs").splitlines() if "(logs/" in line]
        self.assertEqual(len(rows), 3)
        self.assertRegex(rows[0], r"^ +[\d.]+ s  [\d.]+ m?s to [\d.]+ s +\d+%  test \(logs/b\)$")
        self.assertRegex("\n".join(rows), r"two lines \[0m \(logs/c\) \[incomplete log\]")

    def test_options_for_one_application_are_refused(self):
        for option in ("--plan", "--profile", "--before"):
            self.assert_refused(2, ["advise", "logs", option, "x"], option, "one application")
        self.assert_refused(2, ["advise"], "--history-server")

    def test_no_output_overwrites_an_input(self):
        self.files(rolling("logs/eventlog_v2_d", wasteful(1)))
        part = "logs/eventlog_v2_d/events_1_app.zstd"
        for words in (
            ("logs", "--html", "logs/b"),
            ("logs/*", "--html", "./logs/c"),
            ("logs", "--html", part),
            ("logs/eventlog_v2_d", "--profile", part),
            ("logs/a", "--before", "logs/b", "--html", "logs/b"),
        ):
            self.assert_refused(2, ["advise", *words], "would overwrite")

    def hostile_page(self):
        self.files({f"odd/{i}<b>": wasteful(9 - i, name) for i, name in enumerate(HOSTILE[:3])})
        self.files({"odd/long": wasteful(1, HOSTILE[-1][:100]), "odd/<i>junk": "junk"})
        status, _, err = self.finish(self.start("advise", "odd", "--html", "page.html"))
        self.assertEqual(status, 0, err)
        return self.folder / "page.html"

    def test_the_page_has_the_rows_and_the_failures(self):
        data = data_of(self.hostile_page())
        self.assertEqual(data["view"], "ranking")
        self.assertEqual([row["name"] for row in data["rows"][:3]], HOSTILE[:3])
        self.assertEqual(sources(data["failures"]), ["odd/<i>junk"])

    @needs_plain_build
    @unittest.skipUnless(CHROMIUM or os.environ.get("KINDLING_NEEDS_BROWSER"), "no Chromium")
    def test_names_stay_text_in_a_browser(self):
        browser = Browser()
        self.addCleanup(browser.close)
        browser.open(self.hostile_page(), width=400)
        texts = "[...document.querySelectorAll('#ranking b, li')].map((e) => e.textContent)"
        *names, _, failure = browser.evaluate(texts)
        self.assertEqual(names, HOSTILE[:3])
        self.assertIn("odd/<i>junk", failure)
        self.assertFalse(browser.evaluate("document.documentElement.scrollWidth > innerWidth"))
        self.assertEqual((browser.evaluate("window.broken"), browser.problems), (None, []))
