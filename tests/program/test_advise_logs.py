"""The advice on RDD programs' logs, with savings worked out from the tasks' times."""

import random

from advice import AdviceCase, kinds, of_kind
from spark_logs import MIB, SECRET, Log, reuse

PLUGIN = {"spark.plugins": "other.Plugin,kindling.spark.KindlingPlugin"}


def use(log, data, *, computes):
    """Each of two blocks takes 4 s to compute, and 1 s to use."""
    stores = [(data, MIB)] if computes and data.persist else []
    options = {"seconds": 5, "read": 77} if computes else {"read": MIB}
    log.job(log.rdd(data, line=7), stores=stores, **options)


def never_reused():
    log = Log()
    use(log, log.rdd(persist="memory"), computes=True)
    return log


def run_under_lru(costs, targets, capacity):
    """Writes the log of jobs on persisted RDDs of three blocks of 1 MiB, and counts the misses.
    A block never evicts one of its own RDD, and tasks whose block is cached go first."""
    log, cached, computed, misses = Log(capacity * MIB), [], set(), 0
    rdds = [log.rdd(partitions=3, persist="memory") for _ in costs]
    for target in targets:
        rdd = rdds[target]
        info = log.start_job(log.rdd(rdd, partitions=3, line=7))
        for block in sorted([(rdd, p) for p in range(3)], key=lambda block: block not in cached):
            is_hit = block in cached
            victims = [other for other in cached if other[0] is not rdd]
            if is_hit:
                cached.remove(block)
            elif len(cached) == capacity and victims:
                cached.remove(victims[0])
                log.block(*victims[0], MIB, persist="")
            if len(cached) < capacity:
                cached.append(block)
                if not is_hit:
                    log.block(*block, MIB)
            misses += not is_hit and block in computed
            computed.add(block)
            log.task(block[1], 1 + (not is_hit) * costs[target], MIB if is_hit else 77, False)
        log.add("StageCompleted", {"Stage Info": info})
    return log, misses, (log.clock - 1_000_000) / 1000


class Timing(AdviceCase):
    def assert_saves(self, log, kind, seconds):
        document = self.advise(log)
        self.assertEqual(kinds(document), [kind])
        self.assertAlmostEqual(document["advice"][0]["saving_seconds"], seconds, delta=0.1)
        self.assertEqual(document["application"]["recomputed_blocks"], 0)

    def test_a_persist_comes_after_two_actions(self):
        log = Log()
        data = log.rdd()
        for persist, computes in ("", True), ("", True), ("memory", True), ("memory", False):
            data.persist = persist
            use(log, data, computes=computes)
        self.assert_saves(log, "persist_earlier", 2 * 8)

    def test_an_unpersist_comes_before_the_last_action_or_a_second_persist(self):
        for persist_again in "", "memory":
            log = Log()
            data = log.rdd(persist="memory")
            use(log, data, computes=True)
            use(log, data, computes=False)
            log.unpersist(data)
            data.persist = persist_again
            use(log, data, computes=True)
            self.assert_saves(log, "unpersist_later", 8)

    def test_a_cache_that_is_unpersisted_too_early_is_not_also_called_needless(self):
        log = Log()
        source = log.rdd()
        cached = log.rdd(source, name="PythonRDD", persist="memory")
        use(log, cached, computes=True)
        log.unpersist(cached)
        log.job(log.rdd(source, name="PythonRDD"), seconds=5, read=77)
        self.assertEqual([item["kind"] for item in self.advise(log)["advice"]], ["unpersist_later"])

    def test_an_unpersist_comes_before_any_action(self):
        log = Log()
        data = log.rdd(persist="memory")
        log.unpersist(data)
        for _ in range(2):
            use(log, data, computes=True)
        self.assertEqual(kinds(self.advise(log)), ["unpersist_later"])

    def test_an_unpersist_that_makes_room_for_a_costlier_rdd_is_not_too_early(self):
        log = Log(2 * MIB)
        cheap, costly = (log.rdd(persist="memory") for _ in range(2))
        use(log, cheap, computes=True)
        use(log, cheap, computes=False)
        log.unpersist(cheap)
        log.job(log.rdd(costly, line=7), seconds=100, read=77, stores=[(costly, MIB)])
        use(log, cheap, computes=True)
        use(log, costly, computes=False)
        self.assertEqual(kinds(self.advise(log)), [])

    def test_only_the_part_of_an_rdd_that_fits_is_promised(self):
        savings = []
        for pool in 4000 * MIB, 200 * MIB:
            log = Log(pool)
            data = log.rdd()
            data.site = "newAPIHadoopFile at App.scala:3"
            for _ in range(2):
                log.job(log.rdd(data, line=7), read=1000 * MIB)
            (item,) = self.advise(log)["advice"]
            self.assertIn("copy the records", item["text"])
            savings.append(item["saving_seconds"])
        self.assertAlmostEqual(savings[1], savings[0] / 10)
        self.assertEqual(item["saving_low_seconds"], 0)

    def test_a_line_whose_rdds_are_sometimes_reused_keeps_its_persist(self):
        log = Log()
        first, last = (log.rdd(persist="memory", line=42) for _ in range(2))
        for data, computes in (first, True), (first, False), (last, True):
            use(log, data, computes=computes)
        self.assertEqual(of_kind(self.advise(log), "do_not_persist"), [])


class IncompleteLogs(AdviceCase):
    def test_the_rest_of_a_run_could_reuse_a_cache(self):
        self.assertTrue(of_kind(self.advise(never_reused()), "do_not_persist"))
        killed = self.file("killed", b"".join(never_reused().lines()[:-1]))
        failed = never_reused()
        failed.add("JobEnd", {"Job ID": 0, "Job Result": {"Result": "JobFailed"}})
        for document, words in (
            (self.document("advise", killed), "The log is unfinished."),
            (self.advise(failed), "The log has a failed job."),
        ):
            self.assertEqual(document["advice"], [])
            self.assertTrue(document["verdict"].startswith(words), document["verdict"])
            self.assertNotIn("Nothing to gain", document["verdict"])

    def test_each_kind_of_dropped_event_is_noticed(self):
        skips_jobs, lacks_end, lacks_plan = (never_reused() for _ in range(3))
        skips_jobs.job_count += 2
        skips_jobs.job(skips_jobs.rdd())
        lacks_end.start_job(lacks_end.rdd())
        lacks_plan.properties = {"spark.sql.execution.id": "0"}
        lacks_plan.job(lacks_plan.rdd())
        for log, words in (
            (skips_jobs, "every event of 2 jobs"),
            (lacks_end, "the end of 1 stage"),
            (lacks_plan, "the SQL plan of 1 job"),
        ):
            document = self.advise(log)
            self.assertIn(words, document["warnings"][0])
            self.assertEqual(document["advice"], [])

    def test_tasks_that_are_missing_may_have_recomputed_blocks(self):
        log = reuse()
        log.events[-1]["Stage Info"]["Number of Tasks"] = 3
        self.assertIsNone(self.advise(log)["application"]["recomputed_blocks"])

    def test_without_block_updates_a_sum_of_large_blocks_tells_nothing(self):
        for size, count in (MIB, 0), (200 * MIB, None):
            log = Log()
            left, right = (log.rdd(persist="memory disk") for _ in range(2))
            for read in 77, 2 * size:
                log.job(log.rdd(left, right), read=read)
            recorded = self.advise(log)["application"]
            self.assertEqual((recorded["recomputed_blocks"], recorded["disk_hits"]), (count, count))


class Libraries(AdviceCase):
    def repeated_in(self, file, *frames):
        log = Log()
        stack = ["org.apache.spark.rdd.RDD.count(RDD.scala:1)", *frames, "my.App.main(App.scala:3)"]
        log.stage_members = {"Details": "\n".join(stack)}
        data = log.rdd()
        data.site = f"map at {file}:5"
        for _ in range(2):
            use(log, data, computes=True)
        return self.advise(log)

    def test_a_file_belongs_to_the_package_that_the_stack_gives_it(self):
        fit = "org.apache.spark.mllib.clustering.KMeans.run(KMeans.scala:9)"
        self.assertEqual(kinds(self.repeated_in("KMeans.scala", fit)), [])
        own = self.repeated_in("KMeans.scala", "my.KMeans.run(KMeans.scala:9)")
        self.assertEqual(kinds(own), ["persist"])
        (item,) = self.repeated_in("App.scala", fit)["advice"]
        self.assertEqual(item["actions"], ["run at App.scala:3"] * 2)


class Model(AdviceCase):
    def test_one_log_predicts_what_an_independent_lru_does_in_other_memory(self):
        for seed in range(25):
            rng = random.Random(seed)
            costs = [rng.randint(1, 9) for _ in range(3)]
            targets = [0, 0, 1, 1, 2, 2, *rng.choices(range(3), k=8)]
            recorded, other = rng.sample(range(3, 10), 2)
            log, misses, seconds = run_under_lru(costs, targets, recorded)
            _, other_misses, other_seconds = run_under_lru(costs, targets, other)
            with self.subTest(seed=seed):
                document = self.advise(log)
                self.assertEqual(document["application"]["recomputed_blocks"], misses)
                self.assertEqual(document["baseline"]["seconds"], seconds)
                ample = run_under_lru(costs, targets, 9)[2]
                self.assertAlmostEqual(document["unlimited_seconds"] / ample, 1, delta=0.03)
                predicted = self.advise(log, "--memory", other * MIB)["baseline"]
                self.assertEqual(predicted["misses"], other_misses)
                self.assertAlmostEqual(predicted["seconds"] / other_seconds, 1, delta=0.03)

    def test_a_block_that_is_never_hit_may_have_taken_its_whole_task(self):
        log = run_under_lru([4, 4], [0, 1, 0, 1], 3)[0]
        (item,) = of_kind(self.advise(log), "recomputation")
        self.assertAlmostEqual(item["saving_high_seconds"], 6 * 5)

    def test_memory_that_the_log_does_not_explain_is_fitted(self):
        log, misses, _ = run_under_lru([4, 4], [0, 1, 0, 1, 0, 1], 4)
        log.events[4]["Maximum Memory"] = 8 * MIB
        document = self.advise(log)
        self.assertTrue(document["is_reproduced"])
        self.assertEqual(document["baseline"]["memory_bytes"] // MIB, 4)
        self.assertEqual(document["baseline"]["misses"], misses)

    def test_a_run_that_the_model_cannot_reproduce_gets_no_prediction(self):
        # 200 MiB of blocks are hit in a pool of 150 MiB.
        document = self.advise(reuse(150 * MIB), "--memory", "1m")
        self.assertFalse(document["is_reproduced"])
        self.assertIn("cannot reproduce", document["recorded"])
        self.assertEqual((document["baseline"]["seconds"], document["advice"]), (14, []))


class Changes(AdviceCase):
    def test_a_run_is_compared_with_the_one_before_a_change(self):
        before = Log()
        data = before.rdd()
        for _ in range(3):
            use(before, data, computes=True)
        path = self.file("before", before.bytes())
        comparison = self.advise(reuse(), "--before", path)["comparison"]
        self.assertEqual(comparison["saving_seconds"], 30 - 14)
        self.assertIn("saved 16.0 s, or 53%", comparison["text"])
        self.assertIn("cost 16.0 s", self.text("advise", path, "--before", "log"))

    def test_a_run_with_the_plugin_is_told_what_lru_would_have_lost(self):
        # Four blocks fit. LRU would evict `table` for `second`, where the plugin evicts `first`.
        log = Log(4 * MIB, properties=PLUGIN)
        table, first, second = (log.rdd(persist="memory") for _ in range(3))
        use(log, table, computes=True)
        use(log, first, computes=True)
        for partition in range(2):
            log.block(first, partition, MIB, persist="")
        use(log, second, computes=True)
        use(log, table, computes=False)
        document = self.advise(log)
        self.assertEqual(document["plugin"]["lru_misses"], 2)
        self.assertAlmostEqual(document["plugin"]["saving_seconds"], 8, delta=0.1)
        self.assertEqual(of_kind(document, "policy"), [])
        self.assertIsNone(self.advise(reuse())["plugin"])
        self.assertIn("saved nothing", self.advise(reuse(properties=PLUGIN))["plugin"]["text"])


class Names(AdviceCase):
    def name_for(self, name):
        log = Log()
        use(log, log.rdd(name=name, persist="memory"), computes=True)
        return of_kind(self.advise(log), "do_not_persist")[0]["datasets"][0]["name"]

    def test_no_secret_in_a_name_reaches_the_advice(self):
        for name in (
            "jdbc:mysql://db/shop?user=a&password={}&ssl=true",
            "jdbc:oracle:thin:scott/{}@db",
            "pg://user:a@{}@db",
            "https://bucket/a?X-Amz-Signature={}",
            "OPTIONS (user 'a', password '{}')",
            'OPTIONS ("fs.secret.key":"a {}")',
            "Map(password -> {})",
            "Filter (api_token = {})",
            "aes_decrypt(c, '{}')",
        ):
            self.assertNotIn("print", self.name_for(name.format(SECRET)))

    def test_other_names_stay_whole(self):
        for name in "s3://b/t/date_key=2024/region=eu", "abfs://box@host/a", "WHERE a = 'b'":
            self.assertEqual(self.name_for(name), f"{name} [0]")
