// The data that experiment/report/ writes into the page.

interface Results {
  view: "results";
  version: string;
  simulated: boolean;
  grids: Grid[];
  outlines: Outline[];
}

/** One program on one cluster. */
interface Grid {
  findings: string[];
  notes: string | null;
  policies: { name: string; summary: string }[];
  /** By memory size, then by policy, the baseline first. */
  runs: Run[];
  /** An index into `outlines`. */
  outline: number;
}

/** An entry of --json (see docs/usage.md), with an interval and a history. */
interface Run {
  policy: string;
  memory_bytes: number | null;
  memory_percent: number | null;
  seconds: number;
  seconds_low: number | null;
  seconds_high: number | null;
  repeat_seconds: number[];
  difference: number | null;
  difference_low: number | null;
  difference_high: number | null;
  unlimited_seconds: number | null;
  exact?: boolean;
  recorded_runs?: number;
  hits: number | null;
  misses: number | null;
  disk_hits: number | null;
  evictions: number | null;
  refusals: number | null;
  recomputed_bytes: number | null;
  spilled_bytes: number | null;
  workload: string;
  input: string | null;
  vertices: number | null;
  edges: number | null;
  iterations: number | null;
  partitions: number;
  executors: number;
  cores: number;
  storage_level: string;
  horizon: string;
  engine: "live" | "spark" | "simulator";
  jobs: number;
  stages: number;
  working_set_bytes: number;
  history?: RunHistory;
}

interface RunHistory {
  seconds: number;
  /** One for each of the first executors. */
  tracks: Track[];
  /** The first of the `decision_count` that those executors made. */
  decisions: Decision[];
  decision_count: number;
}

interface Track {
  /** 0 if every change was kept. */
  step_seconds: number;
  /** Triples of a time, a band and its bytes. The band after the last counts misses and disk hits. */
  changes: number[];
}

/** An eviction. It is a refusal if it has no newcomer. */
type Decision = [
  time: number,
  stage: number,
  executor: number,
  dataset: string,
  partition: number,
  bytes: number,
  reason: string,
  newcomer?: string,
  newcomerPartition?: number,
];

interface Outline {
  families: { name: string; size: number }[];
  bands: { name: string; family: number }[];
  /** At most `dataset_count`. Parents come before their children. */
  datasets: Dataset[];
  dataset_count: number;
}

interface Dataset {
  /** Its index in the whole DAG. */
  id: number;
  name: string;
  call_site?: string;
  partitions: number;
  /** Null unless it is persisted. */
  family: number | null;
  /** The first stage that computes it, or null. */
  stage: number | null;
  job: number | null;
  /** The index of its workload. A dataset that is never computed has the index after the last. */
  lane: number;
  /** How many jobs end in it. */
  actions: number;
  /** Its parents, as indices into `datasets`. Those that were left out are not listed. */
  narrow: number[];
  wide: number[];
}
