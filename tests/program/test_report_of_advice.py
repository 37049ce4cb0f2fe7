"""Opens the page of `advise` in a browser. Most tests put advice of their own into its data."""

import json

from browser_case import BrowserCase
from reports import HOSTILE, LONG_NAMES, change_data, data_of, iterations, loop
from spark_logs import tight

MARKS = """[...document.querySelectorAll(".dataset .mark")].map(
  (mark) => [mark.parentNode.querySelector(".name").textContent, mark.textContent])"""


def advice(*ids, seconds=(0, 0, 0), text="Persist it.", **dataset):
    """`seconds` is the low, the estimate and the high, in a run that is busy for 50 s."""
    datasets = [{"id": i, "name": f"d{i}", "call_site": "", **dataset} for i in ids]
    item = {"text": text, "datasets": datasets}
    for key, value in zip(("saving_low", "saving", "saving_high"), seconds):
        item.update({f"{key}_seconds": value, f"{key}_share": value / 50})
    return item


class ReportOfAdvice(BrowserCase):
    def page(self, profile, **members):
        path = self.report("advise", self.file("job.json", json.dumps(profile)))
        change_data(path, busy_seconds=50, **members)
        return path

    def marks(self):
        return dict(self.browser.evaluate(MARKS))

    def test_a_log_has_its_call_sites_and_its_job_ids(self):
        log = tight()
        for event in log.events:
            if "Job ID" in event:
                event["Job ID"] += 40
        self.browser.open(self.report("advise", self.file("log", log.bytes())))
        self.assertEqual(self.texts(".dataset .name")[0], "input [0]")
        self.assertEqual(self.texts(".site")[:2], ["map at App.scala:100", "map at App.scala:7"])
        self.assertEqual(self.texts(".stage text")[1::2], ["job 40", "job 41", "job 42"])

    def test_advised_datasets_carry_the_numbers_of_their_advice(self):
        self.browser.open(self.page(loop("abc"), advice=[advice(2), advice(), advice(0, 2)]))
        self.assertEqual(self.texts("#advice .mark"), ["1", "2", "3"])
        self.assertEqual(self.marks(), {"links": "3", "b": "1, 3"})
        self.assertIn("1, 3", self.save("dag")[1])

    def test_the_dag_opens_at_the_first_advised_dataset_and_goes_to_the_others(self):
        path = self.page(loop(iterations(100)), advice=[advice(), advice(151), advice(21)])
        for width in (1120, 380):
            self.browser.open(path, width=width)
            self.assertEqual(self.texts(".chosen .name"), ["ranks[75]"])
            self.browser.press("#advice tr:nth-child(3) button", "Enter")
            self.assertEqual(self.texts(".chosen .name"), ["ranks[10]"])
            self.assertLess(self.box(".chosen")["bottom"], 900)
            for zoom in ("25%", "200%"):
                self.enter("[name=Zoom]", zoom)
                self.assert_inside(".chosen", "#dag .chart")
            self.browser.press("[name=Pan]", "End")
            self.assertIn("contributions[99]", self.texts(".dataset .name"))
            self.use_every_control()

    def test_a_fold_hides_no_advised_dataset(self):
        self.browser.open(self.page(loop(iterations(50), is_wide=False), advice=[advice(41)]))
        self.assertEqual(self.texts(".dataset > text")[4:7], ["37 more", "ranks[20]", "55 more"])
        self.assertEqual(self.marks(), {"ranks[20]": "1"})

    def test_a_long_name_is_in_view_on_a_phone(self):
        self.browser.open(self.page(loop(LONG_NAMES), advice=[advice(3)]), width=380)
        self.assertEqual(self.texts(".chosen .name"), [LONG_NAMES[2]])
        self.assert_inside(".chosen", "#dag .chart")

    def test_a_saving_is_a_range_with_its_estimate(self):
        items = [advice(seconds=(10, 15, 20)), advice(seconds=(-2, 0.2, 1)), advice()]
        self.browser.open(self.page(loop("a"), advice=items))
        self.assertEqual(
            self.texts("#advice td.number"),
            [
                *("10 s to 20 s estimate 15 s", "20% to 40% estimate 30%"),
                *("−2 s to 1 s estimate 200 ms", "−4% to 2% estimate 0.4%"),
                *("none", "none"),
            ],
        )

    def test_an_incomplete_log_that_is_not_reproduced(self):
        path = self.page(
            loop("a"),
            warnings=["The log has no end."],
            recorded="It recomputed 3 blocks.",
            is_reproduced=False,
            curve=[],
            advice=[],
            unlimited_seconds=None,
            baseline={"seconds": None},
        )
        self.browser.open(path)
        self.assertEqual(self.texts("h1 + #warnings p"), ["The log has no end."])
        self.assertEqual(self.texts("h1 .badge"), ["recorded run, estimated savings"])
        self.assertEqual(self.texts("#findings p")[1], "From the log: It recomputed 3 blocks.")
        self.assertNotIn("With unlimited memory", self.texts("dt"))
        self.assertIn("does not reproduce", self.texts("#memory p")[0])
        self.use_every_control()

    def test_hostile_text_stays_text(self):
        script, image = HOSTILE[:2]
        path = self.page(
            loop(HOSTILE, is_wide=False),
            advice=[advice(1, 2, 3, 4, 5, text=script, name=image, call_site=script)],
            warnings=HOSTILE,
            recorded=image,
            comparison={"text": image},
            plugin={"text": image},
        )
        outline = data_of(path)["outline"]
        outline["datasets"][1]["call_site"] = image
        change_data(path, outline=outline)
        self.browser.open(path, width=380)
        self.assertEqual(self.texts(".chosen > text"), [script, image])
        self.assertIn(f"{image} {script}", self.texts("#advice li")[0])
        self.assertEqual(self.texts("#warnings p")[:3], HOSTILE[:3])
        self.assertEqual([image in text for text in self.texts("#findings p")[1:]], [True] * 3)
        self.assertIn(script, self.save("dag")[1])
        self.use_every_control()
        self.assertEqual(self.texts("main :is(img, script)"), [])
        self.assertIsNone(self.browser.evaluate("window.broken"))
