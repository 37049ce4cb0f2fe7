"""The programs with known caching mistakes on which `advise` is measured, and their inputs."""

import json
import random
import string
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from spark_harness import Application

DATAFRAMES = "dataframe_mistakes.py"
PYTHON_RDDS = "rdd_mistakes.py"
JAVA_RDDS = "Mistakes"


@dataclass(frozen=True)
class Program:
    name: str
    main: str
    size: int
    rounds: int
    kind: Optional[str]  # of the advice that mends it, or None if it only seems to have a mistake
    pool_mib: Optional[int] = None  # or Spark's default, which is ample
    is_held_out: bool = False  # it was written after the estimates were fixed

    def application(self, is_mended: bool) -> Application:
        variant = "mended" if is_mended else "mistaken"
        return Application(self.main, self.size, self.rounds, (self.name, variant))


PROGRAMS = (
    Program("repeated_udf", DATAFRAMES, 0, 0, "persist"),
    Program("repeated_join", DATAFRAMES, 6_000_000, 0, "persist"),
    Program("needless_wide_cache", DATAFRAMES, 3_000_000, 0, "do_not_persist"),
    Program("late_cache", DATAFRAMES, 0, 3, "persist_earlier"),
    Program("early_unpersist", DATAFRAMES, 5_000_000, 0, "unpersist_later"),
    Program("repeated_parse", PYTHON_RDDS, 0, 0, "persist"),
    Program("kept_rounds", PYTHON_RDDS, 50_000, 7, "unpersist", pool_mib=24),
    Program("repeated_map", JAVA_RDDS, 300_000, 0, "persist"),
    Program("small_heap", JAVA_RDDS, 300_000, 4, "memory", pool_mib=24),
    Program("repeated_view", DATAFRAMES, 3_000_000, 0, "persist"),
    Program("needless_file_cache", DATAFRAMES, 0, 0, "do_not_persist"),
    Program("growing_loop", DATAFRAMES, 1_500_000, 4, "persist"),
    Program("late_persist", PYTHON_RDDS, 0, 2, "persist_earlier"),
    Program("unrelated_passes", PYTHON_RDDS, 0, 0, None),
    Program("hasty_unpersist", JAVA_RDDS, 300_000, 0, "unpersist_later"),
    Program("needless_serializing", JAVA_RDDS, 8_000_000, 0, "do_not_persist"),
    Program("repeated_word_count", DATAFRAMES, 0, 0, "persist"),
    Program("needless_join_cache", DATAFRAMES, 8_000_000, 0, "do_not_persist"),
    Program("unpersist_in_loop", DATAFRAMES, 3_000_000, 4, "unpersist_later"),
    Program("needless_pickling", PYTHON_RDDS, 0, 0, "do_not_persist"),
    Program("repeated_grouping", JAVA_RDDS, 2_000_000, 3, "persist"),
    Program("repeated_distinct", DATAFRAMES, 6_000_000, 0, "persist", is_held_out=True),
    Program("needless_staging", DATAFRAMES, 5_000_000, 0, "do_not_persist", is_held_out=True),
    Program("late_rank_cache", DATAFRAMES, 2_000_000, 2, "persist_earlier", is_held_out=True),
    Program("unpersist_before_use", PYTHON_RDDS, 0, 0, "unpersist_later", is_held_out=True),
)


def write_inputs(folder: Path) -> None:
    """Writes seeded orders as JSON lines, unless they are there already."""
    rng = random.Random(1)
    words = ["".join(rng.choices(string.ascii_lowercase, k=7)) for _ in range(1000)]
    for name, count in ("few-orders.json", 200_000), ("orders.json", 1_500_000):
        if (folder / name).exists():
            continue
        with (folder / name).open("w") as out:
            for _ in range(count):
                order = {
                    "user": rng.randrange(9999),
                    "country": rng.choice("abcdefgh"),
                    "amount": rng.randrange(100),
                    "note": " ".join(rng.choices(words, k=6)),
                }
                print(json.dumps(order), file=out)
