// Lays out a range of a DAG's stages: a column for each stage, with its datasets from the top down.
import { formatCount } from "../../report/web/format.js";

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {string} subtitle
 * @property {string} prefix The start of each of its names, which the subtitle shows instead.
 * @property {number[]} ids Indices into the outline's datasets.
 */

/**
 * @typedef {object} DagNode
 * @property {number[]} ids Several datasets, if it is a fold.
 * @property {number} column
 * @property {number} row
 */

const ROWS_AT_EACH_END = 4;

/**
 * Moves a workload's name, such as "wcc 2: ", to the subtitle if it starts each name in a column.
 * @param {Dataset[]} datasets
 * @param {Column} column
 */
function headByWorkload(datasets, column) {
  const prefix = datasets[column.ids[0]].name.match(/^.{1,24}?: (?=.)/)?.[0];
  if (prefix && column.ids.every((id) => datasets[id].name.startsWith(prefix)))
    Object.assign(column, { prefix, subtitle: prefix.slice(0, -2) });
}

/**
 * A column for each stage that is the first to compute some dataset. Workloads that take turns
 * are set one after another, since no edge joins them.
 * @param {Dataset[]} datasets
 * @returns {Column[]}
 */
export function stageColumns(datasets) {
  /** @type {Map<number, Column>} */
  const columns = new Map();
  datasets.forEach(({ stage, job }, id) => {
    const column = columns.get(stage ?? Infinity) ?? {
      title: stage === null ? "never run" : `stage ${formatCount(stage)}`,
      subtitle: job === null ? "" : `job ${formatCount(job)}`,
      prefix: "",
      ids: [],
    };
    column.ids.push(id);
    columns.set(stage ?? Infinity, column);
  });
  if (datasets.some(({ stage, lane }) => stage !== null && lane > 0))
    for (const column of columns.values()) headByWorkload(datasets, column);
  const laneOf = (/** @type {Column} */ column) => datasets[column.ids[0]].lane;
  return [...columns]
    .sort(([a, left], [b, right]) => laneOf(left) - laneOf(right) || a - b)
    .map(([, column]) => column);
}

/**
 * The parents that `columns` read from elsewhere.
 * @param {Dataset[]} datasets
 * @param {Column[]} columns
 * @returns {Column}
 */
export function earlierColumn(datasets, columns) {
  const shown = new Set(columns.flatMap((column) => column.ids));
  const parents = new Set(
    [...shown].flatMap((id) => [...datasets[id].narrow, ...datasets[id].wide]),
  );
  return {
    title: "earlier",
    subtitle: "",
    prefix: "",
    ids: [...parents].filter((id) => !shown.has(id)).sort((a, b) => a - b),
  };
}

/**
 * Groups a column's datasets into rows. Neighbours in its middle share one, unless they are marked.
 * @param {number[]} ids
 * @param {(id: number) => boolean} isMarked
 */
function foldedRows(ids, isMarked) {
  const canFold = (/** @type {number} */ i) =>
    i >= ROWS_AT_EACH_END && i < ids.length - ROWS_AT_EACH_END && !isMarked(ids[i]);
  /** @type {number[][]} */
  const rows = [];
  ids.forEach((id, i) => {
    if (canFold(i) && canFold(i - 1)) rows[rows.length - 1].push(id);
    else rows.push([id]);
  });
  return rows;
}

/** @param {import("./dag-chart.js").DagChart} chart */
export function layOut({ datasets, columns, folds, marks }) {
  const isMarked = (/** @type {number} */ id) => marks.has(datasets[id].id);
  /** @type {DagNode[]} */
  const nodes = columns.flatMap(({ ids }, column) => {
    const rows = folds ? foldedRows(ids, isMarked) : ids.map((id) => [id]);
    return rows.map((members, row) => ({ ids: members, column, row }));
  });
  const nodeOf = new Map(nodes.flatMap((node) => node.ids.map((id) => [id, node])));
  /** @type {Map<string, {from: DagNode, to: DagNode, isWide: boolean}>} */
  const edges = new Map();
  for (const [id, to] of nodeOf)
    for (const isWide of [false, true])
      for (const parent of isWide ? datasets[id].wide : datasets[id].narrow) {
        const from = nodeOf.get(parent);
        if (from && from !== to)
          edges.set([from.ids[0], to.ids[0], isWide].join(), { from, to, isWide });
      }
  return { nodes, edges: [...edges.values()] };
}

/**
 * Whether folding would shorten a column.
 * @param {Column} column
 */
export function isLong(column) {
  return column.ids.length > 2 * ROWS_AT_EACH_END + 1;
}
