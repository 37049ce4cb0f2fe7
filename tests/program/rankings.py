"""Logs and zips to rank, and a way to read a ranking."""

import io
import json
import zipfile

from harness import Case
from spark_logs import MIB, Log, zstd


def wasteful(seconds, name="test"):
    """Three jobs each compute the same RDD, so a longer computation gives a larger saving."""
    log = Log()
    data = log.rdd(name="input")
    for _ in range(3):
        log.job(log.rdd(data, line=7), seconds=seconds, read=MIB)
    return log.bytes().replace(b'"test"', json.dumps(name).encode())


def rolling(folder, content):
    """Returns the files of a rolling log of two parts, by path."""
    lines = content.splitlines(keepends=True)
    return {
        f"{folder}/appstatus_app": b"",
        f"{folder}/.events_1_app.zstd.crc": b"junk",
        f"{folder}/events_2_app.zstd": zstd(b"".join(lines[9:])),
        f"{folder}/events_1_app.zstd": zstd(b"".join(lines[:9])),
    }


def zipped(files, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def sources(entries):
    return [entry["source"] for entry in entries]


class RankingCase(Case):
    def files(self, contents):
        for name, content in contents.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            self.file(name, content)

    def ranking(self, *arguments, status=0):
        """Returns the sources in order, and each failure's error by its source."""
        got, out, err = self.finish(self.start("advise", *arguments, "--json"))
        self.assertEqual(got, status, err)
        self.assertNotIn(str(self.scratch), out + err)
        document = json.loads(out)
        errors = {failure["source"]: failure["error"] for failure in document["failures"]}
        self.assertEqual(err.splitlines(), [f"kindling: {error}" for error in errors.values()])
        for source, error in errors.items():
            self.assertIn(source, error)
        return sources(document["applications"]), errors
