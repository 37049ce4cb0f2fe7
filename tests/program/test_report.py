"""--html, as far as it can be checked without a browser."""

import json

from harness import SMALL
from reports import EXAMPLE, HOSTILE, ReportCase, data_of, iterations, loop


def states(track, band_count):
    """An executor's bytes by band and then its failed reads, at each time that they changed."""
    changes = track["changes"]
    values, by_time = [0] * (band_count + 1), {}
    for time, band, value in zip(changes[::3], changes[1::3], changes[2::3]):
        values[band] = value
        by_time[time] = list(values)
    return list(by_time.values()) or [values]


class Report(ReportCase):
    def assert_histories_agree_with_counts(self, data):
        for grid in data["grids"]:
            band_count = len(data["outlines"][grid["outline"]]["bands"])
            for run in grid["runs"]:
                history = run["history"]
                tracks = [states(track, band_count) for track in history["tracks"]]
                self.assertEqual(history["decision_count"], run["evictions"] + run["refusals"])
                failed_reads = sum(track[-1][-1] for track in tracks)
                self.assertEqual(failed_reads, run["misses"] + run["disk_hits"])
                peak = max(sum(state[:-1]) for track in tracks for state in track)
                self.assertTrue(0 < peak <= run["peak_storage_bytes"])

    def test_a_comparison_has_the_figures_and_findings_of_json(self):
        arguments = ("compare", "pagerank", *SMALL, "--memory", "75%,unlimited", "--repeat", 3)
        printed = self.document(*arguments, "--iterations", "2,3", "--html", "out.html")
        data = data_of(self.folder / "out.html")
        self.assertEqual(
            [text for grid in data["grids"] for text in grid["findings"]], printed["findings"]
        )
        runs = [run for grid in data["grids"] for run in grid["runs"]]
        self.assertEqual(len(runs), 8)
        for run, wanted in zip(runs, printed["runs"]):
            self.assertEqual({key: run[key] for key in wanted}, wanted)
            self.assertLess(run["seconds_low"], run["seconds_high"])
        self.assert_histories_agree_with_counts(data)

    def test_a_single_run_has_a_sentence_of_its_own(self):
        data = data_of(self.report("run", "pagerank", *SMALL))
        (finding,) = data["grids"][0]["findings"]
        self.assertRegex(finding, "^ma takes .* with unlimited memory, and recomputes nothing")

    def test_a_history_follows_the_rules(self):
        # links takes 3 s and each step 1 s. Step a must go to make room for c, in the next task.
        profile = loop("abc", partitions=1)
        data = data_of(self.simulated(profile, "--policy", "lru", "--memory", 9000))
        outline, history = data["outlines"][0], data["grids"][0]["runs"][0]["history"]
        self.assertEqual([band["name"] for band in outline["bands"]], ["links", "a", "b", "c"])
        self.assertEqual([dataset["stage"] for dataset in outline["datasets"]], [0, 0, 0, 1])
        self.assertEqual(
            history["tracks"][0]["changes"],
            [3, 0, 5000, 4, 1, 3000, 5, 2, 1000, 6, 1, 0, 6, 3, 3000],
        )
        self.assertEqual(
            history["decisions"], [[6, 1, 0, "a", 0, 3000, "least recently used", "c", 0]]
        )

    def test_the_reasons_are_those_of_explain(self):
        arguments = ("--policy", "ma,lookahead", "--memory", "75%", "--explain")
        lines = self.text("simulate", EXAMPLE, *arguments, "--html", "out.html").splitlines()
        runs = data_of(self.folder / "out.html")["grids"][0]["runs"]
        self.assertEqual(
            [decision[6] for run in runs for decision in run["history"]["decisions"]],
            [line.split(": ", 2)[2] for line in lines if line.startswith("  stage")],
        )

    def test_recording_changes_no_result(self):
        arguments = ("simulate", EXAMPLE, "--policy", "lru,lookahead,optimal", "--cores", "1,2")
        self.assertEqual(self.runs(*arguments, "--html", "out.html"), self.runs(*arguments))
        self.assertEqual(len(data_of(self.folder / "out.html")["outlines"]), 1)

    def test_names_cannot_end_the_data(self):
        path = self.simulated({**loop(HOSTILE), "name": HOSTILE[0]})
        self.assertNotIn("<img", path.read_text("utf-8"))
        names = [dataset["name"] for dataset in data_of(path)["outlines"][0]["datasets"]]
        self.assertEqual(names[1:], [*HOSTILE[:-1], "é" * 500 + "..."])

    def test_many_datasets_fall_into_few_families(self):
        odd = [f"{letter}-table" for letter in "abcdefghij"]
        data = data_of(self.simulated(loop(iterations(500) + odd), "--memory", "75%"))
        families = {entry["name"]: entry["size"] for entry in data["outlines"][0]["families"]}
        wanted = {"links": 1, "ranks[i]": 500, "contributions[i]": 500, "others": 6}
        self.assertEqual(families, {**wanted, **dict.fromkeys(odd[:4], 1)})

    def test_a_huge_dag_keeps_its_first_datasets(self):
        path = self.simulated(loop(iterations(2100), partitions=1), "--memory", "100%")
        (outline,) = data_of(path)["outlines"]
        self.assertEqual(outline["dataset_count"], 4201)
        self.assertEqual([dataset["id"] for dataset in outline["datasets"]], list(range(4000)))

    def test_a_huge_dag_keeps_its_advised_datasets_and_their_parents(self):
        profile = loop(iterations(2500), partitions=1)
        for dataset in profile["datasets"][1:]:
            dataset.update(persist="none", seconds=0)
        # Three jobs compute the last dataset, which is slow and is not persisted.
        profile["datasets"][-1]["seconds"] = 100
        profile["jobs"] *= 3
        job = self.file("job.json", json.dumps(profile))
        data = data_of(self.report("advise", job, "--memory", "1g"))
        advised = {dataset["id"] for item in data["advice"] for dataset in item["datasets"]}
        shown = data["outline"]["datasets"]
        self.assertIn(5000, advised)
        self.assertEqual(len(shown), 4000)
        self.assertLessEqual(advised, {dataset["id"] for dataset in shown})
        self.assertEqual([shown[parent]["id"] for parent in shown[-1]["narrow"]], [0, 4999])

    def test_a_long_history_is_thinned_but_stays_true(self):
        profile = loop(iterations(500), partitions=40)
        data = data_of(self.simulated(profile, "--memory", "75%", "--cores", 3))
        self.assert_histories_agree_with_counts(data)
        for run in data["grids"][0]["runs"]:
            self.assertGreater(run["history"]["tracks"][0]["step_seconds"], 0)
            self.assertLess(len(run["history"]["decisions"]), run["history"]["decision_count"])

    def test_a_million_events_on_a_thousand_executors_make_a_small_file(self):
        profile = loop(iterations(100), partitions=2000)
        path = self.simulated(profile, "--memory", "75%", "--executors", 1000)
        self.assertLess(path.stat().st_size, 3e6)
        self.assertEqual(len(data_of(path)["grids"][0]["runs"][0]["history"]["tracks"]), 16)

    def test_it_can_take_standard_output(self):
        page = self.text("simulate", EXAMPLE, "--html", "-")
        self.assertTrue(page.startswith("<!doctype html>") and page.endswith("</html>\n"))
        self.assert_refused(2, ("simulate", EXAMPLE, "--html", "-", "--json"), "standard output")

    def test_a_bad_path_is_refused_and_a_failure_leaves_no_file(self):
        job = self.file("job.json", json.dumps(loop("a")))
        self.assert_refused(2, ("simulate", job, "--html", job), "would overwrite the input")
        self.assert_refused(1, ("simulate", job, "--html", "no/out.html"), "no/out.html")
        self.assert_refused(1, ("simulate", "absent.json", "--html", "out.html"), "absent.json")
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"job.json", "scratch"})
