"""Each kind of advice, with savings worked out from the rules."""

import json
import math

from harness import Case
from spark_logs import MIB, Log, reuse, tight


def dataset(number, seconds, *parents, persist="none"):
    return {
        "id": number,
        "name": f"d{number}",
        "partitions": 1,
        "bytes": 100,
        "seconds": seconds,
        "persist": persist,
        "parents": [{"id": parent, "dependency": "narrow"} for parent in parents],
    }


def persisted(number, seconds):
    return dataset(number, seconds, persist="memory_only")


class Advise(Case):
    def advise(self, datasets, targets, memory):
        jobs = [{"dataset": target} for target in targets]
        profile = {"format": "kindling-profile", "version": 1, "datasets": datasets, "jobs": jobs}
        return self.document("advise", self.file("job", json.dumps(profile)), "--memory", memory)

    def only(self, document, kind, **wanted):
        savings = [item["saving_seconds"] for item in document["advice"]]
        self.assertEqual(savings, sorted(savings, reverse=True))
        (item,) = (
            item for item in document["advice"] if {"kind": kind, **wanted}.items() <= item.items()
        )
        return item

    def assert_advises(self, document, kind, seconds, names, **wanted):
        item = self.only(document, kind, **wanted)
        self.assertEqual(item["saving_seconds"], seconds)
        self.assertEqual([entry["name"] for entry in item["datasets"]], names)

    def test_a_block_that_is_never_read_evicts_a_block_that_is(self):
        # Two blocks fit. Storing d2 evicts d0, the oldest, which the last job then recomputes.
        document = self.advise(
            [persisted(0, 7), persisted(1, 1), persisted(2, 1)], [0, 1, 2, 2, 0], 200
        )
        self.assert_advises(document, "recomputation", 7, ["d0"])
        self.assert_advises(document, "memory", 7, [])
        self.assertAlmostEqual(self.only(document, "memory")["bytes"], 300, delta=2)
        self.assert_advises(document, "policy", 7, [], policy="lookahead")
        self.assert_advises(document, "do_not_persist", 7, ["d1"])
        self.assertIn("Up to 7.00 s to gain: 44%", document["verdict"])

    def test_a_dataset_can_be_unpersisted_after_its_last_use(self):
        document = self.advise(
            [persisted(0, 7), persisted(1, 1), persisted(2, 1)], [0, 1, 1, 2, 0, 2], 200
        )
        self.assert_advises(document, "unpersist", 7, ["d1"], saving_seconds=7)
        self.assertIn("job 3", self.only(document, "unpersist", saving_seconds=7)["text"])

    def test_a_chain_is_persisted_where_it_forks(self):
        chain = [dataset(0, 5), dataset(1, 2, 0), dataset(2, 1, 1), dataset(3, 1, 1)]
        self.assert_advises(self.advise(chain, [2, 3], 100), "persist", 7, ["d1"])
        self.assertEqual(self.advise(chain, [2, 3], 99)["advice"], [])

    def test_nothing_to_gain_is_an_answer(self):
        self.assertIn("Nothing to gain", self.text("advise", self.file("log", reuse().bytes())))

    def test_memory_is_given_as_the_setting_to_change(self):
        # The second block needs 100 + 129.7 MiB, and a tenth is added. The heap is
        # pool / fraction + 300 MiB.
        for executor, setting in ("1", "spark.executor.memory"), ("driver", "spark.driver.memory"):
            properties = {setting: "1800m", "spark.memory.fraction": "0.1"}
            log = tight(executor=executor, properties=properties)
            item = self.only(self.document("advise", self.file("log", log.bytes())), "memory")
            self.assertTrue(math.isclose(item["heap_mib"], 2527 + 300, rel_tol=0.005), item)
            self.assertIn(f"{setting}={item['heap_mib']}m", item["text"])
            self.assertAlmostEqual(item["saving_seconds"], 8, delta=0.05)

    def test_the_rdds_of_one_line_get_one_piece_of_advice(self):
        log = Log()
        for _ in range(3):
            unused = log.rdd(persist="memory", line=42)
            log.job(unused, stores=[(unused, MIB)])
        item = self.only(self.document("advise", self.file("log", log.bytes())), "do_not_persist")
        self.assertEqual([entry["rdd_id"] for entry in item["datasets"]], [0, 1, 2])
        self.assertEqual(item["bytes"], 6 * MIB)
        self.assertIn("App.scala:42", item["text"])

    def test_a_log_without_the_memory_asks_for_it(self):
        path = self.file("log", reuse(pool=0).bytes())
        self.assert_refused(1, ["advise", path], "--memory")
        self.assert_refused(2, ["advise", path, "--memory", "lots"], "--memory")
        self.assert_refused(2, ["advise", path, "--profile", path], "overwrite")
