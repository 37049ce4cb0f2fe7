"""Writes Spark event logs, and compresses them as Spark's Java libraries do."""

import json
import struct

MIB = 1 << 20
SECRET = "hunter2-do-not-print"


def level(name):
    return {"Use Disk": "disk" in name, "Use Memory": "memory" in name, "Replication": 1}


class Rdd:
    def __init__(self, number, name, partitions, narrow, wide, persist, line):
        self.id, self.name, self.partitions = number, name, partitions
        self.narrow, self.wide, self.persist = list(narrow), list(wide), persist
        self.site = f"map at App.scala:{line or 100 + number}"

    def info(self):
        return {
            "RDD ID": self.id,
            "Name": self.name,
            "Callsite": self.site,
            "Parent IDs": [parent.id for parent in self.narrow + self.wide],
            "Storage Level": level(self.persist),
            "Number of Partitions": self.partitions,
        }

    def stage(self):
        """Returns this RDD, and then its narrow ancestors."""
        found = [self]
        for rdd in found:
            found += [parent for parent in dict.fromkeys(rdd.narrow) if parent not in found]
        return found


class Log:
    """One executor of one core, whose tasks follow each other without a gap."""

    def __init__(self, pool=1024 * MIB, executor="1", properties=()):
        self.events, self.clock, self.executor = [], 1_000_000, executor
        self.rdd_count = self.stage_count = self.job_count = 0
        self.stage_members, self.properties = {}, {}  # of the jobs that are added next
        secrets = {"spark.hadoop.fs.s3a.secret.key": SECRET, "spark.driver.memory": SECRET}
        self.add("LogStart", {"Spark Version": "3.5.1"})
        self.add("EnvironmentUpdate", {"Spark Properties": {**secrets, **dict(properties)}})
        self.add("ApplicationStart", {"App Name": "test", "Timestamp": self.clock})
        self.add("ExecutorAdded", {"Executor ID": executor, "Executor Info": {"Total Cores": 1}})
        manager = {"Block Manager ID": {"Executor ID": executor}, "Maximum Memory": pool}
        self.add("BlockManagerAdded", manager)

    def add(self, name, members):
        self.events.append({"Event": f"SparkListener{name}", **members})

    def rdd(self, *narrow, wide=(), name=None, partitions=2, persist="", line=None):
        name = name or ("ShuffledRDD" if wide else "MapPartitionsRDD")
        self.rdd_count += 1
        return Rdd(self.rdd_count - 1, name, partitions, narrow, wide, persist, line)

    def block(self, rdd, partition, size, persist="memory"):
        name = f"rdd_{rdd.id}_{partition}"
        info = {"Block ID": name, "Storage Level": level(persist), "Memory Size": size}
        self.add("BlockUpdated", {"Block Updated Info": info})

    def task(self, index, seconds, read, is_map):
        start, self.clock = self.clock, self.clock + round(1000 * seconds)
        times = {"Launch Time": start, "Finish Time": self.clock}
        metrics = {"Executor Run Time": self.clock - start, "Input Metrics": {"Bytes Read": read}}
        self.add(
            "TaskEnd",
            {
                "Stage ID": self.stage_count - 1,
                "Task Type": "ShuffleMapTask" if is_map else "ResultTask",
                "Task End Reason": {"Reason": "Success"},
                "Task Info": {"Index": index, "Executor ID": self.executor, **times},
                "Task Metrics": metrics,
            },
        )

    def job(self, rdd, *, seconds=1, read=0, stores=(), tasks=None, is_map=False):
        """Adds a job of one stage. Each task stores its block of each (RDD, size) in `stores`."""
        info = self.start_job(rdd)
        for index in range(rdd.partitions if tasks is None else tasks):
            for stored, size in stores:
                self.block(stored, index, size)
            self.task(index, seconds[index] if isinstance(seconds, list) else seconds, read, is_map)
        self.add("StageCompleted", {"Stage Info": info})

    def start_job(self, rdd):
        info = {
            "Stage ID": self.stage_count,
            "Stage Name": "count at App.scala:9",
            "RDD Info": [member.info() for member in rdd.stage()],
            **self.stage_members,
        }
        listing = {"Stage Infos": [info], "Stage IDs": [self.stage_count]}
        self.add("JobStart", {"Job ID": self.job_count, "Properties": self.properties, **listing})
        self.add("StageSubmitted", {"Stage Info": info})
        self.job_count += 1
        self.stage_count += 1
        return info

    def unpersist(self, rdd):
        self.add("UnpersistRDD", {"RDD ID": rdd.id})
        rdd.persist = ""

    def lines(self):
        end = {"Event": "SparkListenerApplicationEnd", "Timestamp": self.clock}
        return [json.dumps(event).encode() + b"\n" for event in [*self.events, end]]

    def bytes(self):
        return b"".join(self.lines())


def reuse(pool=1024 * MIB, **options):
    """Two blocks of 100 MiB take 4 s each to compute. Three jobs take 1 s to use each block."""
    log = Log(pool, **options)
    data = log.rdd(name="input", persist="memory")
    log.job(log.rdd(data, line=7), seconds=5, read=77, stores=[(data, 100 * MIB)])
    for _ in range(2):
        log.job(log.rdd(data, line=7), read=100 * MIB)
    return log


def tight(**options):
    """As `reuse`, but only the first block fits, so each later job recomputes the second."""
    log = Log(150 * MIB, **options)
    data = log.rdd(name="input", persist="memory")
    for job in range(3):
        info = log.start_job(log.rdd(data, line=7))
        if job == 0:
            log.block(data, 0, 100 * MIB)
        log.task(0, *((1, 100 * MIB) if job else (5, 77)), is_map=False)
        log.task(1, 5, 77, is_map=False)
        log.add("StageCompleted", {"Stage Info": info})
    return log


def pieces(data, size=200):
    return [data[start : start + size] for start in range(0, len(data), size)]


def xxh32(data, seed):
    """From the xxHash specification."""
    p1, p2, p3, p4, p5 = 2654435761, 2246822519, 3266489917, 668265263, 374761393
    mask = 0xFFFFFFFF

    def rotate(value, bits):
        return (value << bits & mask) | (value & mask) >> (32 - bits)

    stripes, words = len(data) // 16 * 4, struct.unpack_from(f"<{len(data) // 4}I", data)
    accumulators = [seed + p1 + p2, seed + p2, seed, seed - p1]
    for i, word in enumerate(words[:stripes]):
        accumulators[i % 4] = rotate(accumulators[i % 4] + word * p2, 13) * p1
    value = (sum(map(rotate, accumulators, (1, 7, 12, 18))) if stripes else seed + p5) + len(data)
    for word in words[stripes:]:
        value = rotate(value + word * p3, 17) * p4
    for byte in data[4 * len(words) :]:
        value = rotate(value + byte * p5, 11) * p1
    for shift, prime in ((15, p2), (13, p3), (16, 1)):
        value &= mask
        value = (value ^ value >> shift) * prime
    return value


def lz4(data):
    """Raw and compressed blocks alternate. A compressed block is a single run of literals."""
    out = b""
    for i, piece in enumerate(pieces(data)):
        is_compressed = i % 2 and len(piece) >= 15
        body = bytes([0xF0, len(piece) - 15]) + piece if is_compressed else piece
        checksum = xxh32(piece, 0x9747B28C) & 0x0FFFFFFF
        method = 0x25 if is_compressed else 0x15
        out += b"LZ4Block" + struct.pack("<B3I", method, len(body), len(piece), checksum) + body
    return out + b"LZ4Block\x15" + bytes(12)


def snappy(data):
    out = b"\x82SNAPPY\0" + struct.pack(">2I", 1, 1)
    for piece in pieces(data, 60):
        out += struct.pack(">I2B", len(piece) + 2, len(piece), (len(piece) - 1) << 2) + piece
    return out


def lzf_compress(piece):
    out, at = b"", 0
    while at < len(piece):
        # Take the longest of a few match lengths. A match may overlap its own output.
        for length in (20, 9, 8, 3):
            start = piece.find(piece[at : at + length], 0, at + length - 1) if at else -1
            if start >= 0 and at + length <= len(piece):
                control = [(length - 2) << 5] if length < 9 else [7 << 5, length - 9]
                out += bytes([*control, at - start - 1])
                break
        else:
            length, out = 1, out + b"\0" + piece[at : at + 1]
        at += length
    return out


def lzf(data):
    out = b""
    for i, piece in enumerate(pieces(data)):
        body = lzf_compress(piece)
        stored = b"ZV\0" + struct.pack(">H", len(piece)) + piece
        out += stored if i % 2 else b"ZV\1" + struct.pack(">2H", len(body), len(piece)) + body
    return out


def zstd(data):
    """Writes a frame of one raw block for each piece, like Spark at each flush."""
    return b"".join(
        b"\x28\xb5\x2f\xfd\x20"
        + bytes([len(piece)])
        + struct.pack("<I", len(piece) << 3 | 1)[:3]
        + piece
        for piece in pieces(data)
    )
