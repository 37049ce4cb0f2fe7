"""Which subtrees of SQL plans count as the same work."""

from advice import AdviceCase, kinds
from spark_logs import Log
from sql_logs import node, query, scan

JDBC = "Scan JDBCRelation(t) [numPartitions=1] [id#0]"


def udf(child, call="parse(value#0)#1", result=14, rows=10**6):
    return node(f"BatchEvalPython [{call}], [pythonUDF0#{result}]", child, rows=rows)


def join(strategy, key_id, left=None):
    sides = udf(left or scan("file:/a")), udf(scan("file:/b"))
    return node(strategy.format(f"[k#{key_id}L], [k#{key_id + 1}L], Inner"), *sides, rows=10**6)


class Queries(AdviceCase):
    def advise_on(self, *plans, **options):
        log = Log()
        for plan in plans:
            query(
                log, node("HashAggregate(keys=[], functions=[partial_count(1)])", plan), **options
            )
        return self.advise(log)

    def subject(self, *plans):
        (item,) = self.advise_on(*plans)["advice"]
        return item["text"].split("the DataFrame from ")[1]

    def test_a_cache_saves_most_of_all_runs_but_one(self):
        plans = [udf(scan("file:/a"), result=result) for result in (14, 23, 27)]
        (item,) = self.advise_on(*plans)["advice"]
        self.assertTrue(35 < item["saving_seconds"] < 40, item)
        self.assertLessEqual(item["saving_high_seconds"], 40)
        self.assertEqual(item["actions"], [f"the count in query {n}" for n in range(3)])

    def test_ids_pruning_null_checks_and_the_join_strategy_do_not_matter(self):
        checked = node("Filter (isnotnull(k#7L) AND isnotnull(v#8))", scan("file:/a"), rows=10**6)
        first = join("SortMergeJoin {}", 1)
        second = join("BroadcastHashJoin {}, BuildRight, false", 7, node("Project [k#7L]", checked))
        self.assertTrue(self.subject(first, second).startswith("SortMergeJoin [k], [k], Inner"))

    def test_other_files_rows_filters_and_functions_are_other_work(self):
        def filtered(condition):
            return udf(node(f"Filter {condition}", scan("file:/a"), rows=10**6))

        def defined(expression):
            return udf(node(f"Project [{expression} AS value#5]", scan("file:/a")), "f(value#5)#6")

        def summed(child):
            return node("HashAggregate(keys=[], functions=[sum(a#1)])", child, rows=1)

        def not_null(rows):
            return node("Filter isnotnull(value#0)", scan("file:/a"), rows=rows)

        for plans in (
            (udf(scan("file:/a")), udf(scan("file:/b"))),
            (udf(scan("file:/a")), udf(scan("file:/a", rows=21), rows=21)),
            (filtered("(value#0 > 1)"), filtered("(value#0 > 2)")),
            (defined("(value#0 + 1)"), defined("(value#0 + 2)")),
            [udf(scan("file:/a"), f"<lambda>(value#0)#{number}") for number in (1, 2)],
            [summed(udf(node("Scan hive t [a#1]", rows=rows))) for rows in (10**6, 10**5)],
            [summed(udf(not_null(rows))) for rows in (10**6, 10**5)],
            [udf(node(f"{JDBC} PushedFilters: [*LessThan(id,{n})]", rows=9)) for n in (1, 2)],
            [udf(node(f"Scan[obj#{number}]", rows=10**6)) for number in (1, 2)],
        ):
            with self.subTest(plans[1]["simpleString"]):
                self.assertEqual(kinds(self.advise_on(*plans)), [])

    def test_joins_on_other_conditions_share_only_their_inputs(self):
        plans = [join(f"SortMergeJoin {{}}, (a#3 < {n})", 1) for n in (1, 2)]
        self.assertNotIn("Join", str(self.advise_on(*plans)["advice"]))

    def test_unnamed_udfs_are_told_apart_by_their_columns(self):
        for second, is_repeated in ("x#1", True), ("y#2", False):
            plans = [
                node(f"Project [UDF(value#0) AS {c}]", scan("file:/a")) for c in ("x#1", second)
            ]
            self.assertEqual("Project" in str(self.advise_on(*plans)["advice"]), is_repeated)

    def test_input_that_was_written_in_between_is_other_input(self):
        write = node("Execute InsertIntoHadoopFsRelationCommand file:/a, false", scan("file:/b"))
        plans = udf(scan("file:/a")), write, udf(scan("file:/a"))
        self.assertEqual(kinds(self.advise_on(*plans)), [])

    def test_each_batch_of_a_stream_is_other_input(self):
        log = Log()
        for batch in range(3):
            query(log, udf(node("MicroBatchScan[value#0] class Kafka", rows=10**6)))
            log.events[-6]["Properties"]["streaming.sql.batchId"] = str(batch)
        self.assertEqual(kinds(self.advise(log)), [])

    def test_a_cache_that_costs_more_than_it_saves_is_not_advised(self):
        columns = ", ".join(f"c{n}#{n}" for n in range(40))
        plans = [node(f"Project [{columns}]", udf(scan("file:/a"))) for _ in range(2)]
        self.assertEqual(kinds(self.advise_on(*plans, seconds=1)), [])
        self.assertEqual(kinds(self.advise_on(*plans, seconds=100)), ["persist"])

    def test_a_large_subtree_that_may_not_pay_leaves_room_for_a_small_one_that_does(self):
        def words():
            return node("Generate explode(value#0)", scan("file:/a"), rows=15 * 10**6)

        def counts():
            return node("HashAggregate(keys=[word#2], functions=[count(1)])", words(), rows=1000)

        item = self.advise_on(counts(), words(), counts(), seconds=3)["advice"][0]
        self.assertIn("from HashAggregate(keys=[word]", item["text"])

    def test_a_cache_that_is_filled_after_its_work_was_done_comes_too_late(self):
        cached = node("InMemoryTableScan [value#0]", udf(scan("file:/a")), rows=10**6)
        self.assertEqual(kinds(self.advise_on(udf(scan("file:/a")), cached)), ["persist_earlier"])
        # A later plan that shows how the cache was filled did not run that again.
        self.assertEqual(kinds(self.advise_on(cached, cached)), [])

    def test_a_statement_is_named_by_its_text(self):
        plans = [udf(scan("file:/a")) for _ in range(2)]
        (item,) = self.advise_on(*plans, description="SELECT f(a)\nFROM t")["advice"]
        self.assertEqual(item["actions"][1], 'query 1, "SELECT f(a) FROM t"')

    def test_a_plan_too_deep_to_parse_is_equal_to_no_other(self):
        log = Log()
        for _ in range(2):
            query(log, udf(node("DEEP")))
        leaf = b'{"nodeName": "DEEP", "simpleString": "DEEP", "children": [], "metadata": {}, '
        deep = b'{"nodeName": "Sort", "children": [' * 50000 + b"{}" + b"]}" * 49999 + b"], "
        self.assertIn(leaf, log.bytes())
        path = self.file("log", log.bytes().replace(leaf, deep))
        self.assertEqual(kinds(self.document("advise", path)), [])
