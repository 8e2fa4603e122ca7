// Starts the page: reads its data, sets up the controls and draws the graph.
import { connectControls } from "./controls.js";
import { byId } from "./dom.js";
import { Explorer } from "./explorer.js";
import { Model, isModifiedOrAffected } from "./model.js";
import { showTimeline } from "./timeline.js";

/** A graph with more edges for each item than this opens with its implied edges hidden. */
const DENSE_EDGES_PER_ITEM = 1.5;

/** @param {PageData} data */
function setUpHeader({ name, items }) {
  document.title = `${name} · pando`;
  byId("title").textContent = name;

  const edgeCount = items.reduce((sum, item) => sum + item.dependencies.length, 0);
  byId("implied").checked = edgeCount > DENSE_EDGES_PER_ITEM * items.length;

  const affectedOnlyLabel = byId("changed").parentElement;
  affectedOnlyLabel?.toggleAttribute("hidden", !items.some(isModifiedOrAffected));
}

function startPage() {
  /** @type {PageData} */
  const data = JSON.parse(byId("data").textContent ?? "");
  const model = new Model(data);
  const explorer = new Explorer(model);

  setUpHeader(data);
  if (data.run) showTimeline(byId("timeline"), data.run, (task) => explorer.selectByName(model.getItemName(task)));
  connectControls(explorer);
  explorer.regroup();
}

startPage();
