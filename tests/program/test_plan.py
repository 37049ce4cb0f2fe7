"""The plan that `advise` writes for the Spark plugin. tests/spark has the plugin's own tests."""

import json

from harness import ROOT, Case

PARTITIONS = 2
SECRET = "hunter2"


def event(name, **members):
    spelled = {key.replace("_", " "): value for key, value in members.items()}
    return json.dumps({"Event": f"SparkListener{name}", **spelled}) + "\n"


def level(is_cached):
    return {"Use Disk": False, "Use Memory": is_cached, "Deserialized": True, "Replication": 1}


def rdd(number, operation, parents=(), is_cached=False):
    return {
        "RDD ID": number,
        "Name": f"/data/{SECRET}",
        "Callsite": f"{operation} at /home/{SECRET}/Job.java:{number}",
        "Parent IDs": list(parents),
        "Storage Level": level(is_cached),
        "Number of Partitions": PARTITIONS,
    }


def job(number, rdds, stores=None):
    """One stage, whose tasks take a second each, and store the blocks of RDD `stores`."""
    stage = {"Stage ID": number, "Number of Tasks": PARTITIONS, "RDD Info": rdds}
    yield event("JobStart", Job_ID=number, Stage_Infos=[stage], Stage_IDs=[number])
    yield event("StageSubmitted", Stage_Info=stage)
    for task in range(PARTITIONS):
        if stores is not None:
            block = {"Block ID": f"rdd_{stores}_{task}", "Memory Size": 1000}
            yield event("BlockUpdated", Block_Updated_Info={**block, "Storage Level": level(True)})
        start = 1000 * (1 + number * PARTITIONS + task)
        yield event(
            "TaskEnd",
            Stage_ID=number,
            Task_Type="ResultTask",
            Task_End_Reason={"Reason": "Success"},
            Task_Info={
                "Index": task,
                "Executor ID": "driver",
                "Launch Time": start,
                "Finish Time": start + 1000,
            },
            Task_Metrics={"Executor Run Time": 1000},
        )
    yield event("StageCompleted", Stage_Info=stage)
    yield event("JobEnd", Job_ID=number)


def events():
    """RDD 3 is read by two later jobs. RDD 5 is cached, and never read."""
    points = rdd(3, "textFile", is_cached=True)
    return [
        event("LogStart", Spark_Version="4.0.0"),
        event("EnvironmentUpdate", Spark_Properties={"spark.password": SECRET}),
        event("ApplicationStart", App_Name=SECRET, Timestamp=0),
        *job(0, [points], stores=3),
        *job(1, [rdd(5, "map", [3], is_cached=True), points], stores=5),
        *job(2, [rdd(8, "filter", [3]), points]),
        event("ApplicationEnd", Timestamp=9000),
    ]


class Plans(Case):
    def plan_text(self, *options):
        log, plan = self.file("log", "".join(events())), self.folder / "plan.json"
        self.assertEqual(
            self.finish(self.start("advise", log, "--memory", "100%", "--plan", plan, *options))[0],
            0,
        )
        return plan.read_text()

    def test_it_lists_the_stages_and_each_read_by_sparks_ids(self):
        for policy in ("lookahead", "ma"):
            plan = json.loads(self.plan_text("--plan-policy", policy))
            self.assertEqual((plan["version"], plan["policy"]), (1, policy))
            self.assertEqual(
                [(stage["rdd"], stage["operation"], stage["shuffle"]) for stage in plan["stages"]],
                [(3, "textFile", False), (5, "map", False), (8, "filter", False)],
            )
            reads = {
                entry["id"]: [[read[:2] for read in block] for block in entry["reads"]]
                for entry in plan["rdds"]
            }
            self.assertEqual(reads, {3: [[[1, 0], [2, 0]], [[1, 1], [2, 1]]], 5: [[], []]})

    def test_the_block_that_is_kept_in_less_memory_is_worth_more(self):
        first, second = json.loads(self.plan_text("--plan-policy", "ma"))["rdds"][0]["reads"]
        self.assertGreater(first[0][2], second[0][2])

    def test_it_holds_no_name_path_or_setting(self):
        self.assertNotIn(SECRET, self.plan_text())

    def test_it_needs_the_log_of_a_whole_run(self):
        unfinished = self.file("log", "".join(events()[:-1]))
        for path, cause in ((unfinished, "unfinished"), (ROOT / "examples/spill.json", "profile")):
            command = ("advise", path, "--memory", "100%", "--plan", "plan.json")
            status, _, err = self.finish(self.start(*command))
            self.assertEqual(status, 1)
            self.assertIn(cause, err)
            self.assertFalse((self.folder / "plan.json").exists())

    def test_it_never_overwrites_the_log(self):
        log = self.file("log", "".join(events()))
        self.assert_refused(2, ("advise", log, "--plan", log), "would overwrite")
