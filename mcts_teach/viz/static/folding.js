// A tree whose equal positions slide together into a graph.
import { drawFace } from "./board.js";
import { button, html, sentenceBox, svg } from "./dom.js";
import { tidyLayout } from "./layout.js";

const FOLD = { board: 34, row: 92, seconds: 1.6 };

/** Gives each node its place in the tree (x) and in the graph (foldedX). Returns the rows. */
function placeTwice(nodes) {
  const items = nodes.map((node) => ({ ...node, width: FOLD.board + 6, children: [] }));
  for (const item of items) items[item.parent]?.children.push(item);
  const rows = tidyLayout(items);
  const reach = Math.max(200, ...items.map(({ x }) => Math.abs(x) + FOLD.board));
  const twinsOf = (item) => items.filter((other) => items[other.twin] === item);
  const middle = (item) => twinsOf(item).reduce((sum, { x }) => sum + x, 0) / item.copies;
  for (const row of rows) {
    const kept = row.filter((item) => items[item.twin] === item);
    kept.sort((a, b) => middle(a) - middle(b));
    kept.forEach((item, i) => {
      item.foldedX = reach * ((2 * i + 1) / kept.length - 1);
    });
  }
  return { items, reach, height: rows.length * FOLD.row };
}

export function foldingView(model) {
  const { nodes, folded } = model.get("scene");
  const { items, reach, height } = placeTwice(nodes);
  const sentence = sentenceBox();
  const viewBox = `${-reach} -30 ${2 * reach} ${height - 24}`;
  const picture = svg("svg", { viewBox, role: "img", "aria-label": "The tree, folding" });
  const range = { type: "range", min: 0, max: 1, step: "any", value: String(folded) };
  const slider = html("input", { ...range, "aria-label": "Fold", oninput: () => update() });
  let [pointed, frame] = [null, null];

  const point = (twin) => () => {
    if (pointed === twin) return;
    pointed = twin;
    update();
  };

  function update() {
    const t = slider.valueAsNumber;
    const at = ({ x, depth, twin }) => [
      x + t * (items[twin].foldedX - x),
      FOLD.row * (depth + t * (items[twin].depth - depth)),
    ];
    const link = (item) => {
      const [[x1, y1], [x2, y2]] = [at(items[item.parent]), at(item)];
      const d = `M${x1} ${y1 + FOLD.board / 2}L${x2} ${y2 - FOLD.board / 2}`;
      return svg("path", { d, class: item.twin === pointed ? "mt-edge mt-on-path" : "mt-edge" });
    };
    const corner = -FOLD.board / 2 - 1;
    const box = { x: corner, y: corner, width: -2 * corner, height: -2 * corner, rx: 4 };
    const board = (item) =>
      svg(
        "g",
        { transform: `translate(${at(item)})`, onpointerenter: point(item.twin), class: "mt-node" },
        svg("rect", { ...box, class: "mt-card" }),
        drawFace(item.face, FOLD.board - 2, FOLD.board - 2),
        item.twin === pointed && svg("rect", { ...box, class: "mt-twin" }),
        item.copies > 1 && svg("text", { y: 29, class: "mt-move" }, `×${item.copies}`),
      );
    picture.replaceChildren(svg("g", {}, items.slice(1).map(link), items.map(board)));
    const positions = new Set(items.map(({ twin }) => twin)).size;
    sentence.say(`The tree has ${items.length} nodes, but only ${positions} different positions.`);
  }

  function glide(target, before = performance.now()) {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      const now = performance.now();
      const moved = (now - before) / 1000 / FOLD.seconds;
      slider.value = slider.valueAsNumber + (target ? moved : -moved);
      update();
      if (slider.valueAsNumber !== target) glide(target, now);
    });
  }

  const buttons = [button("Fold", () => glide(1)), button("Unfold", () => glide(0))];
  return {
    elements: [html("div", { class: "mt-controls" }, buttons, slider), sentence.element, picture],
    update,
    close: () => cancelAnimationFrame(frame),
  };
}
