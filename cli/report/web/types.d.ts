// The data that cli/report/html/ writes into the page.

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
  jobs: number;
  stages: number;
  working_set_bytes: number;
  history?: RunHistory;
}

interface RunHistory {
  seconds: number;
  /** Of the first executors. */
  tracks: Track[];
  /** The first of the `decision_count` that those executors made. */
  decisions: Decision[];
  decision_count: number;
}

interface Track {
  /** 0 if every change was kept. */
  step_seconds: number;
  /** Triples of a time, a band and its bytes. One past the last band counts failed reads. */
  changes: number[];
}

/** An eviction, or with no newcomer a refusal. */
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
  /** The first of `dataset_count`. Parents come before their children. */
  datasets: Dataset[];
  dataset_count: number;
}

interface Dataset {
  name: string;
  partitions: number;
  /** Null unless it is persisted. */
  family: number | null;
  /** The first to compute it, or null. */
  stage: number | null;
  job: number | null;
  /** Workloads that run at once have one each. What never runs is in one after them. */
  lane: number;
  /** How many jobs end in it. */
  actions: number;
  narrow: number[];
  wide: number[];
}

/** The document of `advise --json` (see docs/spark-logs.md), with a curve. */
interface Consultation {
  view: "advice";
  version: string;
  application: { name: string };
  setting: string;
  verdict: string;
  baseline: CurvePoint;
  unlimited_seconds: number;
  working_set_bytes: number;
  advice: Advice[];
  untried_changes: number;
  notes: string[];
  /** By memory size, then by policy. A run that would never end is left out. */
  curve: CurvePoint[];
}

interface Advice {
  saving_seconds: number;
  text: string;
}

interface CurvePoint {
  policy: string;
  memory_bytes: number | null;
  seconds: number;
  misses: number;
  disk_hits: number;
}

/** The document of `icn --json` (see docs/icn.md). */
interface Icn {
  topology: { name: string };
  description: string;
  findings: string[];
  runs: IcnRun[];
}

interface IcnRun {
  strategy: string;
  split: number | null;
  cache_percent: number | null;
  contents_per_cache: number;
  hit_ratio: number;
  latency_ms: number;
  latency_ms_margin: number | null;
  difference: number | null;
  internal_link_load: number;
  distinct_contents: number;
  messages: number;
  detours: number;
  monitor_bytes: number;
}

/** The document of `cdn --json` (see docs/cdn.md), with waterfalls. */
interface Cdn {
  description: string;
  findings: string[];
  notes: string[];
  ideal: PageTimes;
  runs: CdnRun[];
  nodes: { name: string; upstream: number | null }[];
  edges: number[];
  objects: { name: string }[];
  pages: { name: string; fetches: { object: number; blocks_render: boolean }[] }[];
  /** At the first edge, of the first pages: by page, then fetch. */
  waterfalls: { featured_run: number; uncached: FetchStep[][]; runs: FetchStep[][][] };
}

interface PageTimes {
  first_render_ms: number;
  page_ms: number;
}

interface CdnRun extends PageTimes {
  strategy: string;
  cache_bytes: number | null;
  cache_percent: number | null;
  first_render_change: number | null;
  page_change: number | null;
  hit_ratio: number;
  stored_bytes: number;
}

type FetchStep = [
  startMs: number,
  loadedMs: number,
  endMs: number,
  source: number,
  cause: number | null,
];
