// The anywidget entry point. Modules are joined into one script, so top-level names must differ.
import { barsView } from "./bars.js";
import { cellsView } from "./cells.js";
import { html } from "./dom.js";
import { foldingView } from "./folding.js";
import { perspectiveView } from "./perspective.js";
import { playView } from "./play.js";
import { puctView } from "./puct.js";
import { reviewView } from "./review.js";
import { sidesView } from "./sides.js";
import { stepperView } from "./stepper.js";
import { treeView } from "./trees.js";

const VIEWS = {
  check: () => ({
    elements: [html("p", { class: "mt-sentence" }, "✓ Widgets work.")],
    update() {},
  }),
  bars: barsView,
  cells: cellsView,
  folding: foldingView,
  review: reviewView,
  sides: sidesView,
  perspective: perspectiveView,
  play: playView,
  puct: puctView,
  stepper: stepperView,
  tree: treeView,
};

export function render({ model, el }) {
  const view = VIEWS[model.get("kind")](model);
  const error = html("p", { class: "mt-error mt-wrong", role: "alert" });
  // The attribute keeps JupyterLab's shortcuts (arrows, Enter, letters) out of the widget.
  const attributes = {
    class: `mt mt-kind-${model.get("kind")}`,
    "data-lm-suppress-shortcuts": true,
  };
  el.append(html("div", attributes, error, view.elements));
  const update = () => {
    error.textContent = model.get("error");
    view.update(model.get("scene"));
  };
  model.on("change:scene", update);
  model.on("change:error", update);
  update();
  return view.close;
}

export default { render };
