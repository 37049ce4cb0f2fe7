"""Reads a program's options and the form of its output, for record.py and for the tests.

Each folder here records one release, and is named by its commit. Never edit a recorded file.

    COMMAND.json       the command's options, and command lines with their JSON keys and CSV columns
    kindling.h         the public header
    writing-a-*.md     the tutorials
    every_hook.c       policies that use every hook; record.py does not write this file
"""

import csv
import json
import re
import shutil
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

from harness import ROOT
from spark_logs import MIB, Log, tight
from web_logs import pages_return, squid_log

JSON_TYPES = {
    type(None): "null",
    bool: "boolean",
    int: "number",
    float: "number",
    str: "string",
    list: "array",
    dict: "object",
}

START = {"startedDateTime": "2024-05-01T10:00:00.000Z"}
HAR = {
    "pages": [{**START, "id": "home", "pageTimings": {"_firstPaint": 60, "onLoad": 90}}],
    "entries": [
        {
            **START,
            "pageref": "home",
            "time": 10,
            "request": {"method": "GET", "url": "https://example.test/"},
            "response": {"status": 200, "bodySize": 100},
        }
    ],
}


def recorded(pattern):
    """Returns the files of every release that match the pattern. There is at least one."""
    paths = sorted(Path(__file__).parent.glob(f"*/{pattern}"))
    assert paths, pattern
    return paths


def options_in(help_text):
    """Maps each option to the name of its value and its default. Either may be None."""
    options = {}
    for name, value_name, text in re.findall(
        r"^  (--\S+)(?: (\S+))?(.*(?:\n   .*)*)", help_text, re.MULTILINE
    ):
        default = re.search(r"\(default:\s+(\S+)\)$", text)
        options[name] = (value_name or None, default and default[1])
    return options


def typed_keys(value, path):
    """Yields the path and type of everything inside a JSON value, as in `runs[].hits`."""
    children = []
    if isinstance(value, dict):
        children = [(f"{path}.{key}".lstrip("."), child) for key, child in value.items()]
    elif isinstance(value, list):
        children = [(f"{path}[]", child) for child in value]
    for child_path, child in children:
        yield child_path, JSON_TYPES[type(child)]
        yield from typed_keys(child, child_path)


def chain_log():
    """One task stores a parent that is never read again, and then a child that is."""
    log = Log()
    parent = log.rdd(persist="memory")
    child = log.rdd(parent, persist="memory")
    log.job(child, seconds=5, stores=[(parent, MIB), (child, MIB)])
    log.job(log.rdd(child))
    return log


def write_inputs(folder):
    shutil.copytree(ROOT / "tests/formats", folder, dirs_exist_ok=True)
    (folder / "spark.log").write_bytes(tight().bytes())
    (folder / "chain.log").write_bytes(chain_log().bytes())
    (folder / "page.har").write_text(json.dumps({"log": HAR}))
    (folder / "squid.log").write_text(squid_log(pages_return(400)))


def output_form(program, command_lines):
    """Runs each line with --json. Returns the types of each key, and the columns of out.csv."""
    types, columns = defaultdict(set), []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        for line in command_lines:
            command = [program, *line.split(), "--json"]
            document = json.loads(subprocess.check_output(command, cwd=folder, timeout=300))
            for path, kind in typed_keys(document, ""):
                types[path].add(kind)
        if (folder / "out.csv").exists():
            columns = next(csv.reader((folder / "out.csv").read_text().splitlines()))
    return {path: " or ".join(sorted(kinds)) for path, kinds in types.items()}, columns
