"""Profiles that strain the HTML report, and a way to read one."""

import json
import re

from harness import ROOT, Case

EXAMPLE = ROOT / "examples/pagerank.json"
DATA = re.compile('type="application/json">(.*?)</script>')
HOSTILE = [
    "</script><script>window.broken=1</script>",
    "<img src=x onerror=window.broken=1>",
    "<!--<script>",
    "\"'&amp;]]>\\ \u2028 \uffff @data@",
    "é" * 600,
]
LONG_NAMES = [
    "*(2) Project [" + ", ".join(f"Kind: column_{i}#{100 + i}L" for i in range(13)) + "]",
    "s3://bucket/" + "year=2024/month=12/" * 14 + "part-00000.parquet",
    "W" * 300,
]


def loop(names, partitions=2, is_wide=True):
    """A persisted `links`, and a chain of persisted datasets that each read it."""
    shared = {"partitions": partitions, "persist": "memory_only"}
    datasets = [{"id": 0, "name": "links", "bytes": 5000, "seconds": 3, **shared}]
    for i, name in enumerate(names, 1):
        parents = [{"id": 0, "dependency": "narrow"}]
        if i > 1:
            kind = "wide" if is_wide and i % 2 else "narrow"
            parents.append({"id": i - 1, "dependency": kind})
        size = 1000 + 2000 * (i % 2)
        datasets.append(
            {"id": i, "name": name, "bytes": size, "seconds": 1, "parents": parents, **shared}
        )
    jobs = [{"dataset": len(names)}]
    return {"format": "kindling-profile", "version": 1, "datasets": datasets, "jobs": jobs}


def iterations(count):
    return [f"{name}[{i}]" for i in range(count) for name in ("ranks", "contributions")]


class ReportCase(Case):
    def report(self, *arguments):
        path = self.folder / "report.html"
        self.text(*arguments, "--html", path)
        return path

    def simulated(self, profile, *arguments):
        return self.report("simulate", self.file("job.json", json.dumps(profile)), *arguments)


def data_of(path):
    return json.loads(DATA.search(path.read_text("utf-8"))[1])


def change_data(path, **members):
    """Replaces members of a page's data."""
    page = path.read_text("utf-8")
    start, end = DATA.search(page).span(1)
    data = json.dumps({**data_of(path), **members}).replace("<", "\\u003c")
    path.write_text(page[:start] + data + page[end:], "utf-8")
