// The page for `advise --html`.
import { adviceSection } from "./advice-list.js";
import { dagSection } from "../../experiment/web/dag-section.js";
import { html } from "../../report/web/dom.js";
import { formatBytes, formatCount, formatSeconds, timeUnit } from "../../report/web/format.js";
import { gridCurve } from "../../report/web/grid-curve.js";
import { factList, findingList, section } from "../../report/web/shell.js";
import { registerView } from "../../report/web/views.js";

const MEMORY_HEADING = "With more or less memory";

/** @param {CurvePoint[]} points */
function memorySection(points) {
  /** @type {import("../../report/web/grid-curve.js").RunGrid<CurvePoint>} */
  const grid = {
    runs: points,
    nameOf: (point) => point.policy,
    stepOf: ({ memory_bytes: bytes }) => ({
      order: bytes ?? Number.MAX_VALUE,
      lines: formatBytes(bytes).split(" "),
    }),
    stepTitle: "Storage memory per executor",
  };
  const time = gridCurve(grid, {
    id: "time",
    title: "Time",
    axis: "Time, simulated",
    caption:
      "Memory ranges from half the working set to four times its size. Spark itself uses lru.",
    read: (point) => point.seconds,
    format: formatSeconds,
    unit: timeUnit,
  });
  const misses = gridCurve(grid, {
    id: "misses",
    title: "Cache misses",
    axis: "Blocks, simulated",
    caption: "Blocks that are recomputed, or read back from disk.",
    read: (point) => point.misses + point.disk_hits,
    format: formatCount,
  });
  return section("memory", MEMORY_HEADING, html("div", { class: "pair" }, time, misses));
}

/**
 * For each advised dataset, the numbers of the advice that names it.
 * @param {Advice[]} advice
 */
function adviceNumbers(advice) {
  /** @type {Map<number, number[]>} */
  const numbers = new Map();
  advice.forEach(({ datasets }, index) => {
    for (const { id } of datasets) numbers.set(id, [...(numbers.get(id) ?? []), index + 1]);
  });
  return numbers;
}

/** @param {string[]} warnings */
function warningBox(warnings) {
  const paragraphs = warnings.map((text) => html("p", {}, text));
  return html("div", { id: "warnings" }, html("strong", {}, "Warning"), ...paragraphs);
}

/** @param {AdviceReport} data */
function adviceFindings({ verdict, recorded, comparison, plugin }) {
  const findings = [verdict];
  if (recorded) findings.push(`From the log: ${recorded}`);
  if (comparison) findings.push(`Against the earlier run: ${comparison.text}`);
  if (plugin) findings.push(`The plugin: ${plugin.text}`);
  return findingList(findings);
}

/** @param {AdviceReport} data */
function adviceFacts(data) {
  const { busy_seconds: busy, working_set_bytes: bytes, unlimited_seconds: unlimited } = data;
  return factList([
    ["Run", data.setting],
    ["Busy for", busy ? formatSeconds(busy) : null],
    ["Working set", bytes === null ? null : `${formatBytes(bytes)} per executor`],
    ["With unlimited memory", unlimited === null ? null : `${formatSeconds(unlimited)}, simulated`],
  ]);
}

/** @param {AdviceReport} data */
function adviceView(data) {
  document.title = `${data.application.name} · kindling`;
  const { advice, outline, warnings = [] } = data;
  const notes = data.notes.map((note) => html("li", {}, note));
  const source = data.recorded ? "recorded run, estimated savings" : "simulated";
  const badge = html("span", { class: "badge" }, source);
  const dag = outline?.datasets.length ? dagSection(outline, adviceNumbers(advice)) : null;
  const noCurve = "Not estimated, because the model does not reproduce the recorded run.";
  return html(
    "div",
    {},
    html("h1", {}, html("span", {}, data.application.name), " ", badge),
    warnings.length > 0 && warningBox(warnings),
    adviceFindings(data),
    adviceFacts(data),
    advice.length > 0 && adviceSection(data, dag && dag.show),
    dag && dag.node,
    data.curve.length > 0 && memorySection(data.curve),
    data.is_reproduced === false && section("memory", MEMORY_HEADING, html("p", {}, noCurve)),
    notes.length > 0 && section("notes", "Recorded and estimated", html("ul", {}, ...notes)),
  );
}

registerView("advice", adviceView);
