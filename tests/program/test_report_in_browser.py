"""Opens reports in headless Chromium, and uses them as a reader does."""

from browser_case import BrowserCase
from harness import ROOT, SMALL
from reports import EXAMPLE, HOSTILE, LONG_NAMES, iterations, loop
from spark_logs import MIB, tight


class ReportInBrowser(BrowserCase):
    def open_example(self, **options):
        grid = ("--policy", "lru,ma,lookahead,optimal", "--memory", "unlimited,75%,100%")
        self.browser.open(self.report("simulate", EXAMPLE, *grid, "--executors", "1,2"), **options)

    def test_the_keyboard_chooses_what_is_shown(self):
        self.open_example()
        self.assertEqual(self.texts("#findings strong")[0], "ma is faster than lru at 100%:")
        titles = "#memory .panel > text:nth-child(-n+2)"
        self.assertEqual(self.texts(titles)[::2], ["lru", "lookahead"])
        self.browser.press("[name='Second policy']", "ArrowUp")
        self.assertEqual(self.texts(titles)[::2], ["lru", "ma"])
        self.assertEqual(self.texts(titles)[3], "43.4 s, 6 misses on executor 0")
        self.browser.press("[name=Memory]", "ArrowDown")
        self.assertEqual(self.texts(titles)[3], "25.4 s, 0 misses on executor 0")
        self.browser.press("[name=Experiment]", "End")
        self.browser.press("[name=Executor]", "End")
        self.assertIn("executor 1", self.texts(titles)[1])
        self.use_every_control()

    def test_decisions_are_paged_and_filtered(self):
        self.open_example()
        self.browser.press("#decisions button:last-child", "Enter")
        self.assertRegex(self.texts("[role=status]")[0], "^13 to 24 of ")
        self.enter("[name=Show]", "lookahead")
        self.enter("[name=Action]", "refused")
        self.enter("[name=Filter]", "DECLINED ranks")
        rows = self.texts("#decisions tbody tr")
        self.assertTrue(rows)
        for row in rows:
            self.assertRegex(row, "lookahead.*refused.*ranks.*declined")
        self.enter("[name=Filter]", "no such words")
        self.assertEqual(self.texts("[role=status]"), ["None to show."])

    def test_a_saved_chart_stands_alone_and_is_light_on_a_dark_phone(self):
        self.open_example(width=380, scheme="dark")
        background = "document.querySelector('#time rect').getAttribute('fill')"
        self.assertNotEqual(self.browser.evaluate(background), "#ffffff")
        words = {"time": "Time, simulated (s)", "change": "lookahead", "misses": "unlimited"}
        words.update(recomputed="optimal", dag="shuffle", memory="capacity")
        for figure, word in words.items():
            root, texts = self.save(figure)
            self.assertIn(word, texts)
            self.assertIn("Helvetica", root.get("font-family"))
            self.assertEqual(root.find("{*}rect").get("fill"), "#ffffff")
        self.browser.press("header button", "Enter")
        self.assertEqual(self.browser.evaluate(background), "#ffffff")
        self.use_every_control()

    def test_live_runs(self):
        grid = ("--memory", "0,75%,unlimited", "--repeat", 2)
        self.browser.open(self.report("compare", "pagerank", "pagerank", *SMALL, *grid))
        self.assertEqual(self.texts(".stage text")[2:4], ["stage 2", "pagerank 1"])
        self.assertEqual(len(self.texts("#time .interval")), 6)
        self.use_every_control()
        disk = ("--memory", "50%", "--storage-level", "memory_and_disk")
        self.browser.open(self.report("run", "pagerank", *SMALL, *disk))
        self.assertIn("back from disk", self.texts("#findings")[0])
        self.use_every_control()

    def test_hostile_names_stay_text(self):
        self.browser.open(self.simulated({**loop(HOSTILE), "name": HOSTILE[0]}), width=380)
        self.assertEqual(self.texts("h1 span")[0], HOSTILE[0])
        for figure in ("dag", "memory"):
            self.assertIn(HOSTILE[1], self.save(figure)[1])
        self.use_every_control()
        self.assertEqual(self.texts("main :is(img, script)"), [])
        self.assertIsNone(self.browser.evaluate("window.broken"))

    def test_a_thousand_datasets(self):
        grid = ("--policy", "lru,ma,optimal", "--memory", "50%,100%", "--lookahead-effort", 0)
        path = self.simulated(loop(iterations(500), partitions=8), *grid, "--executors", 2)
        self.browser.open(path)
        # The page opens quickly because both its data and its elements are bounded.
        self.assertLess(path.stat().st_size, 4 * MIB)
        self.assertLess(len(self.texts("main *")), 2000)
        self.assertIn("optimal (lower bound)", self.texts("#time .legend text"))
        self.assertIn("ranks[i] ×500", self.texts("#memory .legend text"))
        self.assertIn("Left out", self.texts("#decisions .omission")[0])
        self.browser.press("#lineage [name=Pan]", "End")
        self.assertLessEqual({"links", "ranks[499]"}, set(self.texts(".dataset text")))
        self.use_every_control()

    def test_a_long_stage_is_folded(self):
        self.browser.open(self.simulated(loop(iterations(500), is_wide=False)))
        self.assertIn("993 more", self.texts(".dataset text"))
        self.enter("[name='Long stages']", "in full")
        self.assertEqual(len(self.texts(".dataset")), 1001)

    def test_long_names_are_whole_and_stay_in_their_boxes(self):
        path = self.simulated(loop(LONG_NAMES))
        for width in (1120, 380):
            self.browser.open(path, width=width)
            self.assertEqual(self.texts(".dataset .name"), ["links", *LONG_NAMES])
            self.assertLessEqual(set(LONG_NAMES), set(self.save("dag")[1]))
            for number in range(1, len(LONG_NAMES) + 2):
                node = f"#dag g:nth-child({number} of .dataset)"
                self.assert_inside(f"{node} .name", f"{node} rect")
            self.use_every_control()

    def test_the_zoom_enlarges_and_shrinks(self):
        self.browser.open(self.simulated(loop(iterations(20))), width=380)
        size, stages = self.box(".dataset"), self.texts(".stage")
        self.enter("#lineage [name=Zoom]", "200%")
        self.assertEqual(self.texts(".stage"), stages)
        for side in ("width", "height"):
            self.assertAlmostEqual(self.box(".dataset")[side], 2 * size[side], delta=1)
        self.browser.press("#dag .chart", "ArrowRight")
        self.browser.wait_for("document.querySelector('#dag .chart').scrollLeft > 0")
        self.enter("#lineage [name=Zoom]", "50%")
        self.assertGreater(len(self.texts(".stage")), len(stages))
        self.assert_inside("#dag svg", "#dag .chart")

    def test_runs_with_little_to_show(self):
        idle = loop("a")
        for dataset in idle["datasets"]:
            dataset.update(persist="none", seconds=0, bytes=0)
        for profile, policies in ((idle, "lru,ma"), (loop("ab"), "optimal")):
            self.browser.open(self.simulated(profile, "--policy", policies))
            self.assertTrue(self.texts("#findings p"))
            self.use_every_control()

    def test_advice_is_listed_with_its_curves(self):
        log = self.file("log", tight().bytes().replace(b"input", b"</script><b>"))
        self.browser.open(self.report("advise", log))
        self.assertIn("</script><b>", " ".join(self.texts("#advice td")))
        self.assertEqual(self.texts("#memory h3"), ["Time", "Cache misses"])
        self.use_every_control()

    def test_a_replay_has_miss_ratio_curves(self):
        trace = self.file("trace.csv", self.text("generate", "--requests", 2000))
        self.browser.open(self.report("replay", trace, "--memory", "unlimited,1%,1m"))
        self.assertEqual(self.texts("figure h3"), ["Miss ratio", "Byte miss ratio", "Pollution"])
        self.assertIn("cold misses", self.save("miss-ratio")[1])
        self.use_every_control()

    def test_a_network_of_routers_has_a_sweep_of_the_split(self):
        grid = ("--cache", "1%,5%", "--split", "0%,50%", "--requests", 2000, "--warmup", 2000)
        self.browser.open(self.report("icn", *grid), width=380)
        self.assertEqual(self.texts("#split h3"), ["Latency", "Distinct contents"])
        self.assertIn("partition 50%", self.save("latency")[1])
        self.use_every_control()

    def test_a_waterfall_marks_the_critical_path(self):
        page = (ROOT / "examples/pages/paper.json").read_text().replace("c5", "</script>")
        path = self.report("cdn", self.file("page.json", page), "--cache", "1%,unlimited")
        self.browser.open(path, width=380)
        self.assertEqual(self.texts("#before .fetch text"), ["c1", "c3", "c4"])
        self.browser.press("[name=Show]", "End")
        self.assertEqual(self.texts("#before .critical text"), ["c1", "c3", "</script>", "c6"])
        self.assertEqual(self.texts("#before title")[-1], "c6: from the origin, 280 ms to 400 ms")
        self.assertIn("from the edge", self.texts("#after title")[-1])
        self.use_every_control()
