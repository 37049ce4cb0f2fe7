"""DataFrame programs that each make one caching mistake, unless told that they are mended.

The arguments are the number of rows, the number of rounds, a program's name, and `mended` or
`mistaken`. The files that the programs read are written by bench/advice_programs.py.
"""

import hashlib
import json
import os
import sys
import time
from typing import Any

from pyspark.sql import DataFrame, SparkSession, Window  # type: ignore[import-not-found]
from pyspark.sql import functions as F

PARTITIONS = 8
INPUTS = os.environ.get("KINDLING_INPUTS", ".")


def draw(seed: int, limit: int) -> Any:
    return F.pmod(F.xxhash64("id", F.lit(seed)), F.lit(limit))


def numbers(spark: SparkSession, rows: int) -> DataFrame:
    return spark.range(0, rows, 1, PARTITIONS)


def total(frame: DataFrame, value: Any) -> int:
    return int(frame.agg(F.sum(value)).first()[0])


def repeated_udf(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    def parse(line: str) -> tuple[int, str, int, str]:
        order = json.loads(line)
        token = hashlib.pbkdf2_hmac("sha256", line.encode(), b"salt", 40).hex()[:6]
        return order["user"], order["country"], order["amount"], token

    parser = F.udf(parse, "user int, country string, amount int, token string")
    lines = spark.read.text(f"{INPUTS}/few-orders.json")
    orders = lines.select(parser("value").alias("order")).select("order.*")
    if is_mended:
        orders.cache()
    countries = orders.groupBy("country").agg(F.sum("amount")).collect()
    tokens = orders.select("token").distinct().count()
    orders.write.parquet("orders")
    return len(countries) + int(tokens)


def repeated_join(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    sales = numbers(spark, rows).select(
        draw(1, rows // 2).alias("item"), draw(2, 50).alias("shop"), draw(3, 9).alias("units")
    )
    items = numbers(spark, rows // 2).select(
        F.col("id").alias("item"), draw(4, 999).alias("price"), draw(5, 20).alias("brand")
    )
    priced = sales.join(items, "item")
    if is_mended:
        priced.cache()
    shops = priced.groupBy("shop").agg(F.sum(F.col("units") * F.col("price"))).collect()
    brands = priced.groupBy("brand").agg(F.avg("units")).collect()
    return len(shops) + len(brands) + total(priced, "price")


def needless_wide_cache(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    texts = [F.sha1((F.col("id") * 7 + n).cast("string")).alias(f"text{n}") for n in range(5)]
    wide = numbers(spark, rows).select(draw(1, 200).alias("key"), *texts)
    if not is_mended:
        wide.cache()
    summary = wide.groupBy("key").agg(F.sum(F.crc32("text0") + F.crc32("text1")).alias("sum"))
    summary.cache()
    return int(summary.count()) + total(summary, "sum") + len(summary.collect())


def late_cache(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    schema = "user int, country string, amount int, note string"
    orders = spark.read.schema(schema).json(f"{INPUTS}/orders.json")
    orders = orders.withColumn("note", F.length(F.regexp_replace("note", "[aeiou]+", "")))
    if is_mended:
        orders.cache()
    checksum = total(orders, "note") + total(orders, F.col("amount") * F.col("note"))
    checksum += len(orders.groupBy("country").agg(F.max("note")).collect())
    orders.cache()
    return checksum + sum(total(orders, F.col("user") % (n + 2)) for n in range(rounds))


def early_unpersist(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    visits = numbers(spark, rows).select(
        draw(1, rows // 20).alias("user"), F.col("id").alias("time"), draw(2, 30).alias("page")
    )
    previous = F.lag("time").over(Window.partitionBy("user").orderBy("time"))
    gaps = visits.withColumn("gap", F.col("time") - previous).cache()
    checksum = total(gaps, "gap") + int(gaps.where("gap > 1000").count())
    if not is_mended:
        gaps.unpersist()
    checksum += len(gaps.groupBy("page").agg(F.max("gap")).collect())
    return checksum + total(gaps, F.col("gap") % 7)


def repeated_view(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    calls = numbers(spark, rows).select(
        draw(1, rows // 25).alias("who"), draw(2, 999).alias("cost")
    )
    calls.createOrReplaceTempView("calls")
    spark.sql(
        "CREATE TEMP VIEW bills AS "
        "SELECT who, percentile(cost, 0.5) AS usual FROM calls GROUP BY who"
    )
    if is_mended:
        spark.sql("CACHE LAZY TABLE bills")
    queries = (
        "SELECT max(usual) FROM bills",
        "SELECT count(*) FROM bills WHERE usual > 500",
        "SELECT count(DISTINCT usual) FROM bills",
    )
    return sum(int(spark.sql(query).first()[0]) for query in queries)


def needless_file_cache(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    schema = "user int, country string, amount int, note string"
    orders = spark.read.schema(schema).json(f"{INPUTS}/orders.json")
    if not is_mended:
        orders.cache()
    return sum(row[1] for row in orders.groupBy("country").agg(F.sum("amount")).collect())


def growing_loop(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    scores = numbers(spark, rows).select("id", draw(1, 1000).alias("score"))
    checksum = 0
    for n in range(rounds):
        moved = scores.select(F.pmod(F.col("id") * 7 + n, F.lit(rows - 1)).alias("id"), "score")
        scores = moved.groupBy("id").agg((F.sum("score") % 1000 + 1).alias("score"))
        if is_mended:
            scores.cache()
        checksum += total(scores, "score")
    return checksum


def repeated_word_count(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    notes = spark.read.schema("note string").json(f"{INPUTS}/orders.json")
    counts = notes.select(F.explode(F.split("note", " ")).alias("word")).groupBy("word").count()
    if is_mended:
        counts.cache()
    common = counts.where("count > 9000").collect()
    return len(common) + total(counts, "count") + len(counts.orderBy("count").take(5))


def needless_join_cache(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    clicks = numbers(spark, rows).select(
        "id", draw(1, 5000).alias("page"), draw(2, 9).alias("kind")
    )
    pages = spark.range(5000).select(F.col("id").alias("page"), F.hex(draw(3, 10**9)).alias("url"))
    joined = clicks.join(pages, "page")
    if not is_mended:
        joined.cache()
    return sum(row[1] for row in joined.groupBy("kind").agg(F.sum(F.length("url"))).collect())


def unpersist_in_loop(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    token = F.sha2(F.concat_ws("-", "id", draw(1, 999)), 512)
    tokens = numbers(spark, rows).select(F.crc32(token).alias("code"), draw(2, 9).alias("kind"))
    tokens.cache()
    checksum = 0
    for n in range(rounds):
        checksum += total(tokens, F.col("code") % (n + 2) + F.col("kind"))
        if not is_mended:
            tokens.unpersist()
    return checksum


def repeated_distinct(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    pairs = numbers(spark, rows).select(draw(1, 2000).alias("user"), draw(2, 500).alias("item"))
    seen = pairs.distinct()
    if is_mended:
        seen.cache()
    users = seen.groupBy("user").count().collect()
    items = seen.groupBy("item").count().collect()
    return len(users) + len(items) + total(seen, F.col("user") * F.col("item"))


def needless_staging(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    label = F.concat(F.lit("item-"), draw(1, 10**6)).alias("label")
    staged = numbers(spark, rows).select("id", label, (draw(2, 10**4) / 100).alias("price"))
    if not is_mended:
        staged.cache()
    staged.write.parquet("staged")
    return int(spark.read.parquet("staged").count())


def late_rank_cache(spark: SparkSession, rows: int, rounds: int, is_mended: bool) -> int:
    scores = numbers(spark, rows).select(
        draw(1, 10**4).alias("team"), draw(2, 10**9).alias("score")
    )
    places = scores.withColumn("place", F.rank().over(Window.partitionBy("team").orderBy("score")))
    if is_mended:
        places.cache()
    checksum = total(places, "place") + len(places.groupBy("team").agg(F.max("place")).collect())
    places.cache()
    return checksum + sum(total(places, F.col("place") % (n + 2)) for n in range(rounds))


def main(rows: str, rounds: str, name: str, variant: str) -> None:
    builder = SparkSession.builder.appName(name).config("spark.sql.shuffle.partitions", PARTITIONS)
    with builder.getOrCreate() as spark:
        start = time.perf_counter()
        checksum = globals()[name](spark, int(rows), int(rounds), variant == "mended")
        print(f"checksum {checksum} seconds {time.perf_counter() - start:.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
