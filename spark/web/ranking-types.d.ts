// The data that `advise` writes into the page of a ranking.

interface RankingReport {
  view: "ranking";
  version: string;
  /** The largest saving comes first. */
  rows: RankingRow[];
  failures: RankingFailure[];
}

interface RankingRow {
  name: string;
  source: string;
  advice: string;
  saving_seconds: number;
  saving_low_seconds: number;
  saving_high_seconds: number;
  /** The saving, as a fraction of the time in which the application was busy. */
  share: number;
  is_incomplete: boolean;
}

interface RankingFailure {
  source: string;
  error: string;
}
