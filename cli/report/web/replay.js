// The report of `replay`: miss-ratio curves, and the figures behind them.
import { html } from "./dom.js";
import { figure } from "./figure.js";
import { formatBytes, formatChange, formatCount } from "./format.js";
import { drawLines } from "./line-chart.js";
import { section } from "./shell.js";
import { table } from "./table.js";

/**
 * @typedef {object} ReplayRun
 * @property {string} policy
 * @property {number | null} memory_bytes
 * @property {number | null} memory_percent
 * @property {number} misses
 * @property {number} hit_ratio
 * @property {number} byte_hit_ratio
 * @property {number | null} hit_ratio_gain
 * @property {number | null} byte_hit_ratio_gain
 * @property {number} hit_ratio_ceiling
 * @property {number} byte_hit_ratio_ceiling
 * @property {number | null} pollution
 */

/**
 * @typedef {object} Replay
 * @property {{name: string, description: string, has_sizes: boolean}} trace
 * @property {ReplayRun[]} runs
 */

/**
 * @typedef {object} ReplayMeasure
 * @property {string} id
 * @property {string} title
 * @property {string} caption
 * @property {boolean} needsSizes
 * @property {(run: ReplayRun) => number | null} read
 * @property {(run: ReplayRun) => number} [floor]
 */

/** @type {ReplayMeasure[]} */
const REPLAY_MEASURES = [
  {
    id: "miss-ratio",
    title: "Miss ratio",
    caption: "The share of requests that missed. No cache can avoid the cold misses.",
    needsSizes: false,
    read: (run) => 1 - run.hit_ratio,
    floor: (run) => 1 - run.hit_ratio_ceiling,
  },
  {
    id: "byte-miss-ratio",
    title: "Byte miss ratio",
    caption: "The share of the requested bytes that had to be fetched.",
    needsSizes: true,
    read: (run) => 1 - run.byte_hit_ratio,
    floor: (run) => 1 - run.byte_hit_ratio_ceiling,
  },
  {
    id: "pollution",
    title: "Pollution",
    caption: "The mean share of the cache held by objects that are never requested again.",
    needsSizes: false,
    read: (run) => run.pollution,
  },
];

/** @param {number | null} share */
function formatRatio(share) {
  return share === null ? "" : `${(100 * share).toFixed(2)}%`;
}

/**
 * @param {Replay} replay
 * @param {ReplayRun} run
 */
function cacheSizeName({ trace }, { memory_bytes: size }) {
  return trace.has_sizes || size === null ? formatBytes(size) : formatCount(size);
}

/**
 * @param {Replay} replay
 * @param {ReplayMeasure} measure
 */
function replayCurve(replay, { id, title, caption, read, floor }) {
  const sizeOf = (/** @type {ReplayRun} */ run) => run.memory_bytes ?? Number.MAX_VALUE;
  const steps = [...new Map(replay.runs.map((run) => [sizeOf(run), run])).values()];
  steps.sort((a, b) => sizeOf(a) - sizeOf(b));
  /** @type {(name: string, run: ReplayRun, value: number | null) => import("./line-chart.js").Point | null} */
  const pointAt = (name, run, value) => {
    const tip = `${name} at ${cacheSizeName(replay, run)}: ${formatRatio(value)}`;
    return value === null ? null : { value, interval: null, isBound: false, tip };
  };
  const series = [...new Set(replay.runs.map((run) => run.policy))].map((name, style) => ({
    name,
    style,
    isReference: false,
    points: steps.map((step) => {
      const run = replay.runs.find((r) => r.policy === name && sizeOf(r) === sizeOf(step));
      return pointAt(name, step, run ? read(run) : null);
    }),
  }));
  if (floor) {
    const points = steps.map((step) => pointAt("cold misses", step, floor(step)));
    series.push({ name: "cold misses", style: series.length, isReference: true, points });
  }
  const chart = {
    quantity: { name: title, unit: () => ({ size: 0.01, name: "%" }) },
    stepTitle: replay.trace.has_sizes ? "Cache size" : "Cache size (objects)",
    steps: steps.map((run) => ({
      lines: [cacheSizeName(replay, run), run.memory_percent ? `${run.memory_percent}%` : ""],
      isApart: run.memory_bytes === null,
    })),
    series,
  };
  return figure({
    id,
    title,
    caption,
    savedWidth: 480,
    draw: (width, theme) => drawLines(chart, width, theme),
  }).node;
}

/** @param {Replay} replay */
function replayTable(replay) {
  /** @type {(title: string, cell: (run: ReplayRun) => string) => import("./table.js").TableColumn<ReplayRun>} */
  const number = (title, cell) => ({ title, cell, kind: "number" });
  const gain = (/** @type {number | null} */ value) => (value === null ? "" : formatChange(value));
  const baseline = replay.runs[0].policy;
  const ofBytes = [
    number("Byte hit ratio", (run) => formatRatio(run.byte_hit_ratio)),
    number(`Bytes vs ${baseline}`, (run) => gain(run.byte_hit_ratio_gain)),
  ];
  const columns = [
    number("Cache", (run) => cacheSizeName(replay, run)),
    { title: "Policy", cell: (/** @type {ReplayRun} */ run) => run.policy },
    number("Misses", (run) => formatCount(run.misses)),
    number("Hit ratio", (run) => formatRatio(run.hit_ratio)),
    number(`Hits vs ${baseline}`, (run) => gain(run.hit_ratio_gain)),
    ...(replay.trace.has_sizes ? ofBytes : []),
    number("Pollution", (run) => formatRatio(run.pollution)),
  ];
  return table("Every policy at every size", columns, replay.runs);
}

/** @param {Replay} replay */
export function replayView(replay) {
  const { name, description, has_sizes: hasSizes } = replay.trace;
  document.title = `${name} · kindling`;
  const curves = REPLAY_MEASURES.filter((measure) => hasSizes || !measure.needsSizes).map(
    (measure) => replayCurve(replay, measure),
  );
  return html(
    "div",
    {},
    html("h1", {}, html("span", {}, name.slice(name.lastIndexOf("/") + 1))),
    html("p", {}, description),
    section("curves", "Curves", html("div", { class: "pair" }, ...curves)),
    section("figures", "Figures", replayTable(replay)),
  );
}
