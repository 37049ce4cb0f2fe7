"""The logs of tests/cases/spark, each against what is known of its run. Those with a program's
name in their call sites are from real runs on Spark 4.3.0, and the others are made up."""

import json

from advice import AdviceCase, kinds, of_kind
from harness import ROOT
from spark_logs import MIB

CASES = ROOT / "tests/cases/spark"


class CaseLogs(AdviceCase):
    def case(self, name, *options):
        return self.checked(self.document("advise", CASES / f"{name}.zst", *options))

    def assert_recorded(self, document, **counts):
        self.assertEqual({key: document["application"][key] for key in counts}, counts)

    def assert_nothing_to_gain(self, document):
        self.assertEqual(kinds(document), [])
        self.assertTrue(document["verdict"].startswith("Nothing to gain"), document["verdict"])


class RealRuns(CaseLogs):
    def test_three_queries_run_the_same_udf(self):
        # A cache saved 61%, 63% and 11% in three noisy pairs of runs.
        (item,) = self.case("df-uncached")["advice"]
        self.assertEqual(item["kind"], "persist")
        self.assert_in_range(item, (0.61 + 0.63 + 0.11) / 3)
        self.assertIn("parse(value)", item["text"])
        self.assertEqual(
            item["actions"],
            [
                "collect at /app/etl.py:13",
                "the count in query 1",
                "the write to file:/data/o in query 2",
            ],
        )

    def test_a_wide_cache_is_used_once_and_a_small_one_three_times(self):
        document = self.case("df-needless")
        self.assertEqual(kinds(document)[0], "do_not_persist")
        (item,) = of_kind(document, "do_not_persist")
        self.assertEqual([entry["rdd_id"] for entry in item["datasets"]], [4])
        self.assert_in_range(item, 0.51, 0.53)

    def test_pyspark_should_persist_the_parsed_rdd_and_not_the_file(self):
        (item,) = self.case("rdd-uncached")["advice"]
        self.assert_in_range(item, 0.4)
        self.assertEqual([entry["rdd_id"] for entry in item["datasets"]], [2, 7, 8])
        self.assertEqual([action[-2:] for action in item["actions"]], ["12", "13", "14"])

    def test_a_loop_spills_its_links_because_it_keeps_its_ranks(self):
        document = self.case("df-converge")
        self.assert_recorded(document, spilled_blocks=24, disk_hits=13, recomputed_blocks=0)
        self.assertIn("Add memory", of_kind(document, "memory")[0]["text"])
        self.assertIn("[src, dst, count]", of_kind(document, "recomputation")[0]["text"])
        (item,) = of_kind(document, "unpersist")
        self.assertTrue(all("rank" in entry["name"] for entry in item["datasets"]), item)

    def test_a_block_that_is_read_from_disk_returns_to_memory(self):
        document = self.case("als")
        self.assert_recorded(document, disk_hits=5)
        (item,) = of_kind(document, "recomputation")
        self.assertIn("read 5 blocks from disk", item["text"])
        self.assertTrue(item["datasets"][0]["in_library"])

    def test_nothing_inside_mllib_is_the_users_to_persist(self):
        document = self.case("cv")
        self.assertEqual([item["kind"] for item in document["advice"]], ["memory"])
        self.assertGreater(document["changes_in_libraries"], 0)

    def test_two_lines_of_pyspark_are_two_caches(self):
        items = of_kind(self.case("rdd-tight"), "do_not_persist")
        groups = sorted([entry["rdd_id"] for entry in item["datasets"]] for item in items)
        self.assertEqual(groups, [[9, 18, 27, 36], [14, 23, 32, 41]])

    def test_a_task_that_hits_the_block_that_it_computed_shows_the_size_of_later_hits(self):
        self.assert_recorded(self.case("rdd-no-updates"), recomputed_blocks=0)

    def test_evictions_that_cost_nothing_need_no_memory(self):
        document = self.case("aqe-fits")
        self.assert_recorded(document, recomputed_blocks=0)
        self.assertEqual(of_kind(document, "recomputation"), [])
        self.assertIn("There is enough memory", of_kind(document, "memory")[0]["text"])

    def test_three_dataframes_of_one_action_are_kept_apart(self):
        document = self.case("aqe-tight")
        self.assert_recorded(document, recomputed_blocks=8)
        self.assertIn("recompute 8 blocks", of_kind(document, "recomputation")[0]["text"])
        for item in document["advice"]:
            names = {entry["name"].rsplit(" ", 1)[0] for entry in item["datasets"]}
            self.assertLessEqual(len(names), 1, item)

    def test_a_broadcast_hash_table_is_not_each_tasks_execution_memory(self):
        document = self.case("broadcast-join")
        self.assert_recorded(document, disk_hits=0, recomputed_blocks=0)
        self.assertGreater(document["baseline"]["memory_bytes"], 368 * MIB)
        self.assert_nothing_to_gain(document)

    def test_a_removed_executor_takes_its_blocks(self):
        document = self.case("lost-executor")
        self.assert_recorded(document, recomputed_blocks=4, lost_blocks=4)
        self.assertEqual(kinds(document), ["keep_executors"])


class MadeUpRuns(CaseLogs):
    def assert_warns_first(self, name, words, *options):
        document = self.case(name, *options)
        self.assertIn(words, document["warnings"][0])
        self.assertTrue(document["verdict"].startswith("The log "))
        self.assertTrue(self.text("advise", CASES / f"{name}.zst", *options).startswith("The log"))
        self.assertEqual(document["advice"], [])
        return document

    def assert_enough(self, name, least_mib, most_mib):
        document = self.case(name)
        self.assert_nothing_to_gain(document)
        (item,) = of_kind(document, "memory")
        self.assertTrue(least_mib <= item["bytes"] / MIB <= most_mib, item)
        return item

    def test_an_event_over_the_line_limit_is_skipped(self):
        status, out, _ = self.finish(self.start("advise", CASES / "huge-plan.zst", "--json"))
        self.assertEqual(status, 0)
        self.assert_recorded(json.loads(out), tasks_ended=1)
        self.assertIn("too long", " ".join(json.loads(out)["notes"]))

    def test_dropped_task_ends(self):
        document = self.assert_warns_first("dropped-tasks", "the end of 16 tasks")
        self.assert_recorded(document, recomputed_blocks=0, busy_seconds=72)

    def test_dropped_job_starts(self):
        document = self.assert_warns_first("dropped-jobstart", "the start of 2 jobs")
        self.assert_recorded(document, jobs=1, jobs_without_start=2)
        self.assertIn("3 jobs on", self.text("advise", CASES / "dropped-jobstart.zst"))

    def test_without_its_start_a_log_shows_the_cores_by_overlapping_tasks(self):
        document = self.assert_warns_first("nostart", "start is missing", "--memory", "2g")
        self.assert_recorded(document, cores=2)
        self.assertEqual(document["baseline"]["seconds"], 24)

    def test_idle_executors_are_released_with_their_blocks(self):
        document = self.case("idle-executors")
        self.assert_recorded(document, recomputed_blocks=24, busy_seconds=84)
        self.assertEqual(kinds(document), ["keep_executors"])
        self.assertAlmostEqual(document["advice"][0]["saving_seconds"], 57, delta=0.1)
        self.assertIn("cachedExecutorIdleTimeout", document["advice"][0]["text"])

    def test_the_executors_that_remain_hold_the_cache(self):
        # Each of two cores may unroll a block of 500 MiB in half as much again. A tenth is added.
        self.assert_enough("scaled-down", 2000, 2750)

    def test_one_large_executor_holds_the_cache(self):
        self.assertIn("resource profile", self.assert_enough("big-profile", 4000, 5500)["text"])

    def test_a_resource_profile_gives_a_task_every_core(self):
        (item,) = self.case("task-profile")["advice"]
        self.assertAlmostEqual(item["saving_seconds"], 53, delta=0.5)

    def test_idle_hours_are_not_part_of_the_run(self):
        document = self.case("notebook")
        self.assertEqual(document["busy_seconds"], 80)
        self.assertAlmostEqual(document["advice"][0]["saving_share"], 0.5, delta=0.01)
        (run,) = self.runs("simulate", CASES / "notebook.zst", "--policy", "lru", "--memory", "1g")
        self.assertAlmostEqual(run["seconds"], 80, delta=0.1)

    def test_a_block_that_is_read_many_times_is_no_larger(self):
        document = self.case("reread")
        self.assert_nothing_to_gain(document)
        self.assertEqual(document["working_set_bytes"], 2 * 2 * MIB)
        self.assertEqual(document["baseline"]["seconds"], 10.4)

    def test_a_job_on_one_partition_runs_one_task(self):
        document = self.case("lookup")
        self.assert_nothing_to_gain(document)
        self.assertEqual(document["baseline"]["seconds"], 3)
        (run,) = self.runs("simulate", CASES / "lookup.zst", "--policy", "lru", "--memory", "1g")
        self.assertAlmostEqual(run["seconds"], 3)

    def test_blocks_off_the_heap_need_no_heap(self):
        item = self.assert_enough("offheap", 1600, 1900)
        self.assertEqual(item["setting"], "spark.memory.offHeap.size")

    def test_replicas_take_room(self):
        self.assert_enough("replicated", 400, 434)

    def test_a_hit_can_have_the_size_of_its_parent(self):
        self.assert_recorded(self.case("samesize"), recomputed_blocks=0)

    def test_a_storage_fraction_of_0_protects_nothing(self):
        # A hash map's first 5 MiB are not taken from the pool.
        self.assertEqual(self.case("fraction0")["baseline"]["memory_bytes"], 5 * MIB)

    def test_the_long_form_of_a_call_site_gives_the_users_line(self):
        sites = [item["datasets"][0]["call_site"] for item in self.case("longform")["advice"]]
        self.assertEqual(sites, [f"map at NightlyReport.scala:{line}" for line in (11, 77)])
