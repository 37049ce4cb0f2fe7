// What all charts are made of: a canvas, text, markers and a legend.
import { svg } from "./dom.js";

/** @typedef {import("./dom.js").Attributes} Attributes */
/** @typedef {import("./theme.js").Theme} Theme */

const FONT = "Helvetica, Arial, sans-serif";
const FONT_SIZE = 12;
export const LINE_HEIGHT = 15;
export const MOST_KEY_WIDTH = 260; // of a name in a legend
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
ruler.font = `${FONT_SIZE}px ${FONT}`;

/** @param {string} text */
export function textWidth(text) {
  return ruler.measureText(text).width;
}

/**
 * Cuts from the middle, since names often differ only at their ends.
 * @param {string} text
 * @param {number} width
 */
export function fitText(text, width) {
  const letters = [...text];
  let shown = text;
  for (let kept = letters.length - 1; kept > 1 && textWidth(shown) > width; kept--) {
    const tail = Math.ceil(kept / 3);
    shown = `${letters.slice(0, kept - tail).join("")}…${letters.slice(-tail).join("")}`;
  }
  return shown;
}

/**
 * Breaks text into lines that fit, and drops no character. A line ends after a space or
 * punctuation, unless a word is wider than a line.
 * @param {string} text
 * @param {number} width
 */
export function wrapText(text, width) {
  const words = text.split(/(?<=[\s,;/(=])/);
  const pieces = words.flatMap((word) => (textWidth(word.trimEnd()) > width ? [...word] : word));
  const lines = [];
  let line = "";
  for (const piece of pieces) {
    if (line && textWidth((line + piece).trimEnd()) > width) {
      lines.push(line);
      line = "";
    }
    line += piece;
  }
  return line ? [...lines, line] : lines;
}

/**
 * @param {number} width
 * @param {number} height
 * @param {Theme} theme
 * @param {...import("./dom.js").Child} children
 */
export function canvas(width, height, theme, ...children) {
  const viewBox = `0 0 ${width} ${height}`;
  return svg(
    "svg",
    { width, height, viewBox, "font-family": FONT, "font-size": FONT_SIZE, fill: theme.ink },
    svg("rect", { width, height, fill: theme.paper }),
    ...children,
  );
}

/**
 * Text whose middle is at `y`. Not all programs that read SVG know `dominant-baseline`.
 * @param {number} x
 * @param {number} y
 * @param {string} text
 * @param {"start" | "middle" | "end"} anchor
 * @param {Attributes} attributes
 */
export function label(x, y, text, anchor = "start", attributes = {}) {
  return svg("text", { x, y: y + FONT_SIZE / 3, "text-anchor": anchor, ...attributes }, text);
}

/**
 * Lines of text, of which the first has its top at `y`.
 * @param {number} x
 * @param {number} y
 * @param {string[]} lines
 * @param {Attributes} attributes
 */
export function textBlock(x, y, lines, attributes = {}) {
  const baseline = y + LINE_HEIGHT / 2 + FONT_SIZE / 3;
  const spans = lines.map((line, i) => svg("tspan", { x, y: baseline + LINE_HEIGHT * i }, line));
  return svg("text", attributes, ...spans);
}

/**
 * @param {string} d
 * @param {string} colour
 * @param {Attributes} attributes
 */
export function stroke(d, colour, attributes = {}) {
  return svg("path", { d, fill: "none", stroke: colour, ...attributes });
}

/** A template tag for path data, which rounds its numbers.
 * @param {TemplateStringsArray} parts
 * @param {...number} numbers
 */
export function path(parts, ...numbers) {
  return String.raw(parts, ...numbers.map((number) => Math.round(number * 100) / 100));
}

const SHAPES = [
  "M-3.8 0a3.8 3.8 0 1 0 7.6 0a3.8 3.8 0 1 0 -7.6 0z",
  "M-3.4 -3.4h6.8v6.8h-6.8z",
  "M0 -4.6L4.4 3.4H-4.4z",
  "M0 -4.8L4.4 0L0 4.8L-4.4 0z",
  "M0 4.6L4.4 -3.4H-4.4z",
];

/**
 * @param {number} x
 * @param {number} y
 * @param {number} shape Any index.
 * @param {string} colour
 * @param {string} fill
 */
export function marker(x, y, shape, colour, fill = colour) {
  return stroke(SHAPES[shape % SHAPES.length], colour, {
    fill,
    transform: path`translate(${x} ${y})`,
  });
}

/** @typedef {{name: string, icon: SVGElement}} Key Its icon is 20 wide, and centred on 0,0. */

/**
 * @param {string} name
 * @param {string} fill
 * @returns {Key}
 */
export function areaKey(name, fill) {
  return { name, icon: svg("rect", { x: -4, y: -6, width: 12, height: 12, rx: 2, fill }) };
}

/**
 * Lays a legend's entries out in rows, at the top of a chart.
 * @param {Key[]} keys
 * @param {number} width
 */
export function legend(keys, width) {
  const node = svg("g", { class: "legend" });
  let [x, y] = [0, 10];
  for (const key of keys) {
    const name = fitText(key.name, Math.min(width - 30, MOST_KEY_WIDTH));
    const span = 25 + textWidth(name);
    if (x > 0 && x + span > width) [x, y] = [0, y + 19];
    node.append(
      svg("g", { transform: path`translate(${x + 10} ${y})` }, key.icon, label(15, 0, name)),
    );
    x += span + 14;
  }
  return { node, height: y + 18 };
}
