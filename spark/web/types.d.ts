// The data that `advise` writes into the page.

/** The document of `advise --json` (see docs/advice.md), with the runs to plot. */
interface AdviceReport {
  view: "advice";
  version: string;
  application: { name: string };
  setting: string;
  verdict: string;
  /** Sentences on what the log lacks. */
  warnings?: string[];
  /** What the log shows. It is null for a profile. */
  recorded?: string | null;
  /** What changed since an earlier run. */
  comparison?: { text: string } | null;
  /** What the plugin achieved. */
  plugin?: { text: string } | null;
  /** Whether the model matches the recorded run. If not, `curve` is empty. */
  is_reproduced?: boolean;
  /** The time in which the application was busy, which every share is of. */
  busy_seconds?: number;
  unlimited_seconds: number | null;
  working_set_bytes: number | null;
  advice: Advice[];
  untried_changes: number;
  notes: string[];
  /** Ordered by memory size, then by policy. A run that would never end is left out. */
  curve: CurvePoint[];
  /** It has every dataset that the advice names. */
  outline?: Outline;
}

/** A negative saving is a slower run. */
interface Advice {
  text: string;
  saving_seconds: number;
  saving_low_seconds?: number;
  saving_high_seconds?: number;
  saving_share?: number;
  saving_low_share?: number;
  saving_high_share?: number;
  datasets: AdvisedDataset[];
}

interface AdvisedDataset {
  /** The `id` of a dataset in the outline. */
  id: number;
  name: string;
  call_site?: string;
  in_library?: boolean;
}

interface CurvePoint {
  policy: string;
  memory_bytes: number | null;
  seconds: number;
  misses: number;
  disk_hits: number;
}
