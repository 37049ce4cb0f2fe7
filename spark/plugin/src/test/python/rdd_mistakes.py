"""PySpark RDD programs that each make one caching mistake. See dataframe_mistakes.py."""

import hashlib
import json
import os
import random
import sys
import time
from operator import add
from typing import Any

from pyspark import SparkContext  # type: ignore[import-not-found]

PARTITIONS = 8
INPUTS = os.environ.get("KINDLING_INPUTS", ".")


def parse(line: str) -> tuple[int, str, int, int]:
    order = json.loads(line)
    score = hashlib.pbkdf2_hmac("sha256", line.encode(), b"salt", 40)[0]
    return order["user"], order["country"], order["amount"], score


def repeated_parse(spark: SparkContext, rows: int, rounds: int, is_mended: bool) -> int:
    orders = spark.textFile(f"{INPUTS}/few-orders.json", PARTITIONS).map(parse)
    if is_mended:
        orders.cache()
    countries = orders.map(lambda order: order[1:3]).reduceByKey(add).collect()
    large = orders.filter(lambda order: order[2] > 50).count()
    return len(countries) + int(large + orders.map(lambda order: order[3]).sum())


def kept_rounds(spark: SparkContext, rows: int, rounds: int, is_mended: bool) -> int:
    """Each round's samples push out a table that only every third round reads."""

    def draw_samples(seed: int) -> Any:
        seeds = spark.parallelize(range(seed * 200, seed * 200 + 200), PARTITIONS)
        return seeds.map(lambda n: random.Random(n).randbytes(rows))

    table = spark.textFile(f"{INPUTS}/few-orders.json", PARTITIONS).map(parse).cache()
    checksum = 0
    for n in range(rounds):
        if n % 3 == 0:
            checksum += table.map(lambda order: order[3]).sum()
        samples = draw_samples(n).cache()
        checksum += samples.map(len).sum() + samples.map(lambda sample: sample[0]).max()
        if is_mended:
            samples.unpersist(blocking=True)
    return checksum


def late_persist(spark: SparkContext, rows: int, rounds: int, is_mended: bool) -> int:
    orders = spark.textFile(f"{INPUTS}/few-orders.json", PARTITIONS).map(parse)
    if is_mended:
        orders.cache()
    count = orders.count()
    users = orders.map(lambda order: order[0]).distinct().count()
    orders.cache()
    sums = [orders.map(lambda order: order[2]).sum() for _ in range(rounds)]
    return int(count + users + sum(sums))


def unrelated_passes(spark: SparkContext, rows: int, rounds: int, is_mended: bool) -> int:
    """This has no mistake, but its log looks like one that has. "Mending" it persists its input."""
    lines = spark.textFile(f"{INPUTS}/few-orders.json", PARTITIONS)
    if is_mended:
        lines.cache()
    best = lines.map(lambda line: parse(line)[3]).max()
    return int(best + lines.map(lambda line: parse(line.lower() + " ")[3]).sum())


def needless_pickling(spark: SparkContext, rows: int, rounds: int, is_mended: bool) -> int:
    orders = spark.textFile(f"{INPUTS}/orders.json", PARTITIONS).map(json.loads)
    if not is_mended:
        orders.cache()
    return int(orders.map(lambda order: order["amount"]).sum())


def unpersist_before_use(spark: SparkContext, rows: int, rounds: int, is_mended: bool) -> int:
    orders = spark.textFile(f"{INPUTS}/few-orders.json", PARTITIONS).map(parse).cache()
    mean = orders.map(lambda order: order[2]).mean()
    if not is_mended:
        orders.unpersist()
    return int(orders.filter(lambda order: order[2] > mean).count())


def main(rows: str, rounds: str, name: str, variant: str) -> None:
    with SparkContext(appName=name) as spark:
        start = time.perf_counter()
        checksum = globals()[name](spark, int(rows), int(rounds), variant == "mended")
        print(f"checksum {checksum} seconds {time.perf_counter() - start:.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
