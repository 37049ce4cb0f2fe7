"""Submits the applications of spark/ to real Apache Spark, and counts what it recomputes."""

import contextlib
import functools
import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

from harness import KINDLING, ROOT, output_of

PLUGIN_JAR = ROOT / "build-spark/java/kindling-spark.jar"
APPLICATIONS_JAR = ROOT / "build-spark/java/kindling-spark-tests.jar"
PYTHON_APPLICATIONS = ROOT / "spark/plugin/src/test/python"
VERSIONS = ("3.5", "4.3")
MIB = 1 << 20
HEAP_MIB = 2048
RESERVED_MIB = 300  # the part of the heap that Spark keeps out of its pool
LOCAL = "local[2]"
LOCAL_CLUSTER = f"local-cluster[2,1,{HEAP_MIB}]"
TIMEOUT_SECONDS = 300

# Every JVM of a run appends to one file. The event log omits a block that did not fit, but the
# block manager logs a line for every block that it is asked to store.
LOGGING = """
rootLogger.level = error
rootLogger.appenderRef.file.ref = file
appender.file.type = File
appender.file.name = file
appender.file.fileName = {path}
appender.file.layout.type = PatternLayout
appender.file.layout.pattern = %p %c: %m%n
logger.blocks.name = org.apache.spark.storage.BlockManager
logger.blocks.level = {block_level}
logger.plugin.name = kindling
logger.plugin.level = info
"""
PUT_BLOCK = re.compile(r"Putting block (rdd_\d+_\d+) without replication took")


@dataclass(frozen=True)
class Application:
    main: str  # a class, or a Python file
    size: int
    iterations: int
    more_arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    checksum: str
    seconds: float  # of the jobs, without Spark's start and stop
    recomputed_blocks: int  # computations of persisted blocks, after each block's first
    log: str = field(repr=False)

    @property
    def plugin_lines(self) -> list[str]:
        return re.findall(r"^\w+ kindling\S*: (.*)", self.log, re.MULTILINE)


@functools.cache
def prepare(version: str) -> Path:
    """Builds the jars, downloads Spark if necessary, and returns SPARK_HOME."""
    build_jars()
    return Path(subprocess.check_output([ROOT / "scripts/get-spark", version], text=True).strip())


@functools.cache
def build_jars() -> None:
    subprocess.run([ROOT / "scripts/build-spark"], check=True)


def submit(
    application: Application,
    *,
    version: str = VERSIONS[-1],
    master: str = LOCAL,
    memory_mib: Optional[float] = None,
    event_log: Optional[Path] = None,
    policy: Optional[str] = None,
    plan: Optional[Path] = None,
    conf: Optional[Mapping[str, str]] = None,
) -> Run:
    """`memory_mib` is each executor's pool for storage and execution; the heap never changes.
    `event_log` is written as one plain file, with block updates. A `policy` or a `plan` turns the
    plugin on."""
    home = prepare(version)
    with tempfile.TemporaryDirectory(prefix="kindling-spark-") as name:
        scratch = Path(name)
        settings = isolated_settings(scratch)
        options = ["--master", master, "--driver-memory", f"{HEAP_MIB}m"]
        if memory_mib:
            settings["spark.memory.fraction"] = f"{memory_mib / (HEAP_MIB - RESERVED_MIB):.9f}"
        if event_log:
            settings |= event_log_settings(scratch / "events")
        if policy or plan:
            options += ["--jars", str(PLUGIN_JAR)]
            settings["spark.plugins"] = "kindling.spark.KindlingPlugin"
        if policy:
            settings["spark.kindling.policy"] = policy
        if plan:
            settings["spark.kindling.plan"] = str(plan.resolve())
        options += words_to_launch(application.main, {**settings, **(conf or {})})
        options += [str(application.size), str(application.iterations), *application.more_arguments]
        output = spark_submit(home, scratch, options)
        log = (scratch / "spark.log").read_text()
        results = re.findall(r"^checksum (\S+) seconds (\S+)$", output, re.MULTILINE)
        if len({checksum for checksum, _ in results}) != 1:
            raise RuntimeError(f"{application.main} should give one checksum:\n{output}")
        if event_log:
            shutil.move(next((scratch / "events").glob("[!.]*")), event_log)
    puts = PUT_BLOCK.findall(log)
    checksum, seconds = results[0]
    return Run(checksum, float(seconds), len(puts) - len(set(puts)), log)


def words_to_launch(main: str, settings: Mapping[str, str]) -> list[str]:
    words = [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]
    if main.endswith(".py"):
        return [*words, str(PYTHON_APPLICATIONS / main)]
    return [*words, "--class", f"kindling.spark.apps.{main}", str(APPLICATIONS_JAR)]


@dataclass(frozen=True)
class Recording:
    log: Path
    checksum: str
    seconds: float
    recomputed_blocks: int


def record(log: Path, application: Application, **options: Any) -> Recording:
    """Submits the application, unless an earlier call has left its log and its figures."""
    figures = log.with_suffix(".tsv")
    if not figures.exists():
        run = submit(application, event_log=log, **options)
        figures.write_text(f"{run.checksum}\t{run.seconds}\t{run.recomputed_blocks}\n")
    checksum, seconds, blocks = figures.read_text().split()
    return Recording(log, checksum, float(seconds), int(blocks))


def busy_seconds(log: Path) -> float:
    """Returns the time in which a job or an SQL query ran, found without kindling's importer."""
    changes = []
    for event in map(json.loads, log.read_text().splitlines()):
        for ending, key, change in (
            ("JobStart", "Submission Time", 1),
            ("JobEnd", "Completion Time", -1),
            ("SQLExecutionStart", "time", 1),
            ("SQLExecutionEnd", "time", -1),
        ):
            if event["Event"].endswith(ending):
                changes.append((event[key], change))
    changes.sort()
    running = itertools.accumulate(change for _, change in changes)
    spans = zip(running, changes, changes[1:])
    return float(sum(end - start for count, (start, _), (end, _) in spans if count > 0) / 1e3)


def run_class(name: str, arguments: list[str], version: str, options: list[str]) -> str:
    """Returns the output of a class of the applications' jar, run with no debug log."""
    with tempfile.TemporaryDirectory(prefix="kindling-spark-") as scratch:
        settings = isolated_settings(Path(scratch), block_level="error")
        words = ["--master", LOCAL, *options, *words_to_launch(name, settings), *arguments]
        return spark_submit(prepare(version), Path(scratch), words)


def run_baseline(kind: str, graph: Path, iterations: int) -> tuple[str, float]:
    """Returns the top vertex and the process's time, with ample memory."""
    prepare(VERSIONS[-1])
    arguments = [kind, str(graph.resolve()), str(iterations)]
    start = time.perf_counter()
    output = run_class("Baselines", arguments, VERSIONS[-1], ["--driver-memory", "8g"])
    seconds = time.perf_counter() - start
    return re.findall(r"^highest (\S+)$", output, re.MULTILINE)[0], seconds


def advise(log: Path, *options: object) -> dict[str, Any]:
    return dict(json.loads(output_of(KINDLING, "advise", log, "--json", *options)))


def write_plan(event_log: Path, plan: Path, policy: str) -> Path:
    output_of(KINDLING, "advise", event_log, "--plan", plan, "--plan-policy", policy)
    return plan


def isolated_settings(scratch: Path, block_level: str = "debug") -> dict[str, str]:
    """Keeps a run on the loopback interface, and its files in `scratch`."""
    logging = scratch / "log4j2.properties"
    logging.write_text(LOGGING.format(path=scratch / "spark.log", block_level=block_level))
    java_options = f"-Dlog4j2.configurationFile={logging} -Djava.io.tmpdir={scratch}"
    return {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.master.rest.enabled": "false",
        "spark.executor.memory": f"{HEAP_MIB}m",
        "spark.driver.extraJavaOptions": java_options,
        "spark.executor.extraJavaOptions": java_options,
        # Otherwise the first executor to start would get all the blocks.
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.cores.max": "2",
    }


def event_log_settings(folder: Path) -> dict[str, str]:
    folder.mkdir()
    return {
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": str(folder),
        "spark.eventLog.logBlockUpdates.enabled": "true",
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    }


def spark_submit(home: Path, scratch: Path, arguments: list[str]) -> str:
    """Returns spark-submit's output, and kills any executor that outlives it."""
    scala = next(home.glob("jars/spark-core_*")).name.split("_")[1].split("-")[0]
    environment = {
        **os.environ,
        "SPARK_HOME": str(home),
        "SPARK_SCALA_VERSION": scala,
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "SPARK_LOCAL_DIRS": str(scratch),
    }
    with subprocess.Popen(
        [str(home / "bin/spark-submit"), *arguments],
        cwd=scratch,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            output = process.communicate(timeout=TIMEOUT_SECONDS)[0]
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode != 0:
        raise RuntimeError(f"spark-submit ended with status {process.returncode}:\n{output}")
    return output
