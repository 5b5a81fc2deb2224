// The move that a learner's search took where PUCT takes another: a dotted line, with a label.
import { svg } from "./dom.js";
import { CARD } from "./node_card.js";

function frame(x, y, size) {
  const [width, height] = [CARD.width * size + 10, CARD.height * size + 10];
  return svg("rect", {
    x: x - width / 2,
    y: y - height / 2,
    width,
    height,
    rx: 10,
    class: "mt-rival",
  });
}

export function drawRival({ from, to, move }, items, view) {
  const [parent, child] = [items.get(from), items.get(to)];
  const half = (item) => (item.full ? (CARD.height / 2) * view.size : 0);
  const [x1, y1] = [view.x(parent), view.y(parent) + half(parent)];
  // In a graph, a move that PUCT has not tried yet leads to nothing that is drawn.
  const [x2, y2] = child ? [view.x(child), view.y(child) - half(child)] : [x1 + 110, y1 - 4];
  const text = `yours: ${move}`;
  const width = 8 * text.length + 14;
  const along = child ? 0.45 : 1;
  const place = `translate(${x1 + along * (x2 - x1)} ${y1 + along * (y2 - y1)})`;
  return {
    line: [
      svg("path", { d: `M${x1} ${y1}L${x2} ${y2}`, class: "mt-rival" }),
      child?.full && child.node.position && frame(view.x(child), view.y(child), view.size),
    ],
    label: svg(
      "g",
      { class: "mt-pill mt-minus mt-rival-label", transform: place },
      svg("rect", { x: -width / 2, y: -11, width, height: 22, rx: 11 }),
      svg("text", {}, text),
    ),
  };
}
