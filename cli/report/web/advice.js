// The report of `advise`.
import { html } from "./dom.js";
import { figure } from "./figure.js";
import {
  formatBytes,
  formatChange,
  formatCount,
  formatSeconds,
  plural,
  timeUnit,
} from "./format.js";
import { drawLines } from "./line-chart.js";
import { factList, findingList, section } from "./shell.js";
import { table } from "./table.js";

/** @param {Consultation} data */
function adviceSection({ advice, baseline, untried_changes: untried }) {
  /** @type {import("./table.js").TableColumn<Advice>[]} */
  const columns = [
    { title: "Advice", kind: "prose", cell: (item) => item.text },
    {
      title: "Saving",
      kind: "number",
      cell: ({ saving_seconds: saving }) => (saving > 0 ? formatSeconds(saving) : "none"),
    },
    {
      title: "Change in time",
      kind: "number",
      cell: (item) => formatChange(-item.saving_seconds / (baseline.seconds || 1)),
    },
  ];
  const rest = untried > 0 ? ` Not simulated: ${plural(untried, "change")} of less promise.` : "";
  return section(
    "advice",
    "Advice",
    table("Advice", columns, advice),
    html(
      "p",
      { class: "omission" },
      `Each saving is simulated on its own: they do not add up.${rest}`,
    ),
  );
}

/**
 * @param {CurvePoint[]} points
 * @param {import("./axes.js").Quantity} quantity
 * @param {(point: CurvePoint) => number} read
 * @param {(value: number) => string} format
 * @param {{id: string, title: string, caption: string}} words
 */
function memoryFigure(points, quantity, read, format, words) {
  const sizes = [...new Set(points.map((point) => point.memory_bytes))];
  const series = [...new Set(points.map((point) => point.policy))].map((name, style) => ({
    name,
    style,
    isReference: false,
    points: sizes.map((size) => {
      const point = points.find((other) => other.policy === name && other.memory_bytes === size);
      if (!point) return null;
      const tip = `${name} at ${formatBytes(size)}: ${format(read(point))}`;
      return { value: read(point), interval: null, isBound: false, tip };
    }),
  }));
  const steps = sizes.map((size) => ({ lines: formatBytes(size).split(" "), isApart: false }));
  const chart = { quantity, stepTitle: "Storage per executor", steps, series };
  return figure({
    ...words,
    savedWidth: 480,
    draw: (width, theme) => drawLines(chart, width, theme),
  }).node;
}

/** @param {CurvePoint[]} points */
function memorySection(points) {
  const time = memoryFigure(
    points,
    { name: "Time, simulated", unit: timeUnit },
    (point) => point.seconds,
    formatSeconds,
    {
      id: "time",
      title: "Time",
      caption: "From half the working set to four times it. Spark evicts as lru.",
    },
  );
  const losses = memoryFigure(
    points,
    { name: "Blocks, simulated" },
    (point) => point.misses + point.disk_hits,
    formatCount,
    { id: "losses", title: "Blocks lost", caption: "Recomputed, or read back from disk." },
  );
  return section("memory", "With other memory", html("div", { class: "pair" }, time, losses));
}

/** @param {Consultation} data */
export function adviceView(data) {
  document.title = `${data.application.name} · kindling`;
  const notes = data.notes.map((note) => html("li", {}, note));
  return html(
    "div",
    {},
    html(
      "h1",
      {},
      html("span", {}, data.application.name),
      " ",
      html("span", { class: "badge" }, "simulated"),
    ),
    findingList([data.verdict]),
    factList([
      ["Run", data.setting],
      ["Working set", `${formatBytes(data.working_set_bytes)} per executor`],
      ["With unlimited memory", formatSeconds(data.unlimited_seconds)],
    ]),
    data.advice.length > 0 && adviceSection(data),
    data.curve.length > 0 && memorySection(data.curve),
    notes.length > 0 && section("notes", "Recorded and estimated", html("ul", {}, ...notes)),
  );
}
