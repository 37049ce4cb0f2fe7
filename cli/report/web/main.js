// Draws the page's data with the view that it names.
import { adviceView } from "./advice.js";
import { cdnView } from "./cdn.js";
import { icnView } from "./icn.js";
import { replayView } from "./replay.js";
import { resultsView } from "./results.js";
import { showPage } from "./shell.js";

/** @type {Record<string, (data: any) => HTMLElement>} */
const VIEWS = {
  advice: adviceView,
  cdn: cdnView,
  icn: icnView,
  replay: replayView,
  results: resultsView,
};

const pageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
showPage(pageData.version, VIEWS[pageData.view](pageData));
