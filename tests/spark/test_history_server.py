"""Reads event logs from a real History Server, which listens on loopback."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path

from spark_harness import KINDLING, ROOT, TIMEOUT_SECONDS, VERSIONS

# Spark's own reader needs every field of an event, so these logs come from a real run.
APPLICATION = """
from pyspark import SparkContext
with SparkContext() as context:
    numbers = context.parallelize(range(1000), 2).map(str)
    numbers.count(), numbers.count()
"""
ENVIRONMENT = {
    **os.environ,
    "SPARK_LOCAL_IP": "127.0.0.1",
    "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
    "no_proxy": "*",
}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def advise(*words):
    command = [KINDLING, "advise", *words, "--json"]
    return json.loads(subprocess.check_output(command, env=ENVIRONMENT, timeout=TIMEOUT_SECONDS))


class HistoryServer(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.logs = self.folder / "logs"
        self.logs.mkdir()
        home = subprocess.check_output([ROOT / "scripts/get-spark", VERSIONS[-1]], text=True)
        self.home = Path(home.strip())

    def start(self, script, *words):
        with open(self.folder / "output", "a") as output:
            process = subprocess.Popen(
                [self.home / "bin" / script, *words],
                cwd=self.folder,
                env={**ENVIRONMENT, "SPARK_HOME": str(self.home)},
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        self.addCleanup(self.stop, process)
        return process

    def stop(self, process):
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def properties(self, name, settings):
        path = self.folder / name
        path.write_text("".join(f"spark.{key} {value}\n" for key, value in settings.items()))
        return "--properties-file", path

    def record(self):
        """Returns the id and the text of a real log."""
        (self.folder / "app.py").write_text(APPLICATION)
        settings = {
            "master": "local[1]",
            "ui.enabled": "false",
            "driver.host": "127.0.0.1",
            "local.dir": self.folder,
            "eventLog.enabled": "true",
            "eventLog.dir": self.logs,
            "eventLog.compress": "false",
        }
        process = self.start("spark-submit", *self.properties("app.conf", settings), "app.py")
        self.assertEqual(process.wait(TIMEOUT_SECONDS), 0, (self.folder / "output").read_text())
        (part,) = self.logs.glob("eventlog_v2_*/events_1_*")
        return part.name.removeprefix("events_1_"), part.read_text()

    def serve(self, attempt_count):
        port = free_port()
        settings = {"history.ui.port": port, "history.fs.logDirectory": self.logs.as_uri()}
        main = "org.apache.spark.deploy.history.HistoryServer"
        server = self.start("spark-class", main, *self.properties("server.conf", settings))
        url, deadline = f"http://127.0.0.1:{port}", time.monotonic() + TIMEOUT_SECONDS
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        while server.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError), opener.open(f"{url}/api/v1/applications") as reply:
                if sum(len(each["attempts"]) for each in json.load(reply)) == attempt_count:
                    return url
            time.sleep(0.2)
        self.fail((self.folder / "output").read_text())

    def test_the_server_gives_the_same_advice_as_its_folder(self):
        """It has a rolling log, a plain one, and an application with two attempts."""
        rolled, text = self.record()
        files = {rolled: f"eventlog_v2_{rolled}", "plain": "plain"}
        (self.logs / "plain").write_text(text.replace(rolled, "plain"))
        for attempt in (1, 2):
            ids = f'"App ID":"retried","App Attempt ID":"{attempt}"'
            files[f"retried/{attempt}"] = f"retried_{attempt}"
            (self.logs / f"retried_{attempt}").write_text(text.replace(f'"App ID":"{rolled}"', ids))
        url = self.serve(len(files))

        ranking = advise("--history-server", url)
        self.assertEqual(ranking["failures"], [])
        self.assertEqual(
            {entry.pop("source"): entry for entry in ranking["applications"]},
            {f"{url}/history/{name}": advise(self.logs / file) for name, file in files.items()},
        )
        self.assertEqual(len(advise("--history-server", url, "retried")["applications"]), 2)

        # The page's Download button gives every attempt in one zip.
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"{url}/api/v1/applications/retried/logs") as reply:
            (self.folder / "logs.zip").write_bytes(reply.read())
        self.assertEqual(len(advise(self.folder / "logs.zip")["applications"]), 2)
