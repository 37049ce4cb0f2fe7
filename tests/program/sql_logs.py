"""Adds SQL executions to a made-up event log."""

import itertools

EVENT = "org.apache.spark.sql.execution.ui.SparkListenerSQLExecution"
metric_ids = itertools.count()


def node(text, *children, rows=None, **metadata):
    """A plan's node. `rows` is what it put out, if it counts that."""
    name = "Scan text " if text.startswith("FileScan") else text.replace("(", " ").split()[0]
    metric = {"name": "number of output rows", "accumulatorId": next(metric_ids), "rows": rows}
    metrics = [] if rows is None else [metric]
    members = {"nodeName": name, "simpleString": text, "children": list(children)}
    return {**members, "metadata": metadata, "metrics": metrics}


def scan(path, column="value#0", rows=10**6):
    location = f"InMemoryFileIndex(1 paths)[{path}]"
    return node(f"FileScan text [{column}] Batched: false", rows=rows, Location=location)


def metrics_of(plan):
    return plan["metrics"] + [metric for child in plan["children"] for metric in metrics_of(child)]


def query(log, plan, *, seconds=10, description="count at NativeMethodAccessorImpl.java:0"):
    """Adds a query that runs the whole plan in one stage of two tasks."""
    start = {"executionId": log.job_count, "description": description, "sparkPlanInfo": plan}
    log.events.append({"Event": f"{EVENT}Start", "time": log.clock, **start})
    totals = [
        {"ID": metric["accumulatorId"], "Name": metric["name"], "Value": str(metric["rows"])}
        for metric in metrics_of(plan)
    ]
    log.properties = {"spark.sql.execution.id": str(log.job_count)}
    log.stage_members = {"Accumulables": totals}
    log.job(log.rdd(line=1), seconds=seconds)
    log.events.append({"Event": f"{EVENT}End", "executionId": log.job_count - 1, "time": log.clock})
