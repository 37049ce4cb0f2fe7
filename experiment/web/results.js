// The report of `run`, `compare` and `simulate`.
import { controlRow, menu } from "../../report/web/controls.js";
import { dagSection } from "./dag-section.js";
import { html } from "../../report/web/dom.js";
import { formatBytes, formatCount, formatSeconds, plural } from "../../report/web/format.js";
import { curvesSection } from "./results-curves.js";
import { historySections } from "./results-memory.js";
import { factList, findingList, section } from "../../report/web/shell.js";
import { registerView } from "../../report/web/views.js";

/** @param {Run} run */
function clusterName(run) {
  return `${plural(run.executors, "executor")} of ${plural(run.cores, "core")}`;
}

/**
 * Names each grid by what sets it apart.
 * @param {Grid[]} grids
 */
function gridNames(grids) {
  const traits = grids.map(({ runs: [run] }) => [
    run.workload,
    run.input,
    run.iterations && plural(run.iterations, "iteration"),
    clusterName(run),
  ]);
  const varies = (/** @type {number} */ i) => traits.some((other) => other[i] !== traits[0][i]);
  return traits.map(
    (own, index) =>
      own.filter((trait, i) => trait && varies(i)).join(", ") || `Experiment ${index + 1}`,
  );
}

/** @param {Run} run */
function setupFacts(run) {
  const size =
    run.vertices && run.edges
      ? ` (${formatCount(run.vertices)} vertices, ${plural(run.edges, "edge")})`
      : "";
  const work = [
    run.iterations && plural(run.iterations, "iteration"),
    plural(run.jobs, "job"),
    plural(run.stages, "stage"),
  ];
  return factList([
    ["Input", run.input && run.input + size],
    ["Work", work.filter(Boolean).join(", ")],
    ["Cluster", `${clusterName(run)}, ${plural(run.partitions, "partition")}`],
    ["Working set", `${formatBytes(run.working_set_bytes)} per executor`],
    [
      "With unlimited memory",
      run.unlimited_seconds === null ? null : formatSeconds(run.unlimited_seconds),
    ],
    ["Storage level", run.storage_level === "memory_only" ? null : "memory and disk"],
    ["Horizon", { job: "one job", learned: "learned from the jobs so far" }[run.horizon] ?? null],
  ]);
}

/** @param {Grid} grid */
function glossary(grid) {
  return section(
    "terms",
    "Terms",
    factList([
      ...grid.policies.map(
        ({ name, summary }) =>
          /** @type {[string, string]} */ ([name, summary.replaceAll("`", "")]),
      ),
      [
        "working set",
        "the most that one executor holds at once of blocks that are in use or will be read again",
      ],
      ["links/3", "a block: here partition 3 of the dataset links"],
    ]),
  );
}

/** @param {Results} results */
function resultsView(results) {
  const heading = html("h1");
  const body = html("div");
  const choice = menu("Experiment", gridNames(results.grids), 0, show);

  function show() {
    const grid = results.grids[choice.input.selectedIndex];
    const outline = results.outlines[grid.outline];
    const [first] = grid.runs;
    const isOnSpark = first.engine === "spark";
    const measured = isOnSpark ? "measured on Spark" : "measured live";
    const badge = html("span", { class: "badge" }, results.simulated ? "simulated" : measured);
    document.title = `${first.workload} · kindling`;
    heading.replaceChildren(html("span", {}, first.workload), " ", badge);
    body.replaceChildren(
      findingList(grid.findings),
      setupFacts(first),
      html("p", { class: "omission" }, grid.notes),
      curvesSection(grid),
      dagSection(outline).node,
      ...(isOnSpark ? [] : historySections(grid, outline)),
      glossary(grid),
    );
  }

  show();
  return html("div", {}, heading, results.grids.length > 1 && controlRow(choice), body);
}

registerView("results", resultsView);
