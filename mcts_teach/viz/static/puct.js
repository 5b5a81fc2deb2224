// Q and U stacked for each move. The tip of each stack is its score.
import { sentenceBox, signClass, signed, svg } from "./dom.js";

const CHART = { left: 150, right: 560, top: 30, row: 56, width: 800 };

function span(scale, from, to, y, look) {
  const [left, right] = [scale(Math.min(from, to)), scale(Math.max(from, to))];
  return svg("rect", { x: left, y, width: Math.max(1, right - left), height: 17, class: look });
}

function moveRow({ name, prior, visits, q, score }, index, scale, winner) {
  const sum = `Q ${signed(q)} + U ${(score - q).toFixed(2)} = ${signed(score)}`;
  return svg(
    "g",
    {
      transform: `translate(0 ${CHART.top + index * CHART.row})`,
      class: index === winner ? "mt-puct-row mt-winner" : "mt-puct-row",
    },
    svg("rect", { width: CHART.width, height: CHART.row - 4, rx: 6, class: "mt-band" }),
    svg("text", { x: 10, y: 26, class: "mt-start mt-big" }, index === winner ? `${name} ★` : name),
    svg("text", { x: 62, y: 17, class: "mt-start" }, `P ${prior.toFixed(2)}`),
    svg("text", { x: 62, y: 36, class: "mt-start" }, `N ${visits}`),
    span(scale, 0, q, 8, `mt-bar ${signClass(q)}`),
    span(scale, q, score, 26, "mt-bonus"),
    svg("path", { d: `M${scale(score)} 4v44`, class: "mt-score-line" }),
    svg("text", { x: CHART.right + 22, y: 26, class: "mt-start" }, sum),
  );
}

function explanation(moves, winner) {
  const { name, q } = moves[winner];
  const leader = moves.reduce((best, move) => (move.q > best.q ? move : best));
  const total = 1 + moves.reduce((sum, move) => sum + move.visits, 0);
  const why =
    leader.q > q ? `although ${leader.name} has the better Q` : "and no move has a better Q";
  const untried = moves.some((move) => move.visits === 0)
    ? " An unvisited move counts as Q = 0."
    : "";
  return `N(s) = ${total}. ${name} has the highest score and is visited next, ${why}.${untried}`;
}

export function puctView() {
  const sentence = sentenceBox();
  const chart = svg("svg", {
    class: "mt-chart",
    role: "img",
    "aria-label": "Q and U for each move",
  });
  const update = ({ moves, winner }) => {
    const values = moves.flatMap(({ q, score }) => [q, score]);
    const [low, high] = [Math.floor(Math.min(0, ...values)), Math.ceil(Math.max(1, ...values))];
    const scale = (value) =>
      CHART.left + ((value - low) / (high - low)) * (CHART.right - CHART.left);
    const bottom = CHART.top + moves.length * CHART.row;
    const tick = (value) => [
      svg("path", { d: `M${scale(value)} ${CHART.top}V${bottom}`, class: "mt-grid" }),
      svg(
        "text",
        { x: scale(value), y: bottom + 12, class: "mt-tick" },
        String(value).replace("-", "−"),
      ),
    ];
    const key = (x, look, label) => [
      svg("rect", { x, y: 5, width: 24, height: 14, class: look }),
      svg("text", { x: x + 30, y: 12, class: "mt-start" }, label),
    ];
    chart.setAttribute("viewBox", `0 0 ${CHART.width} ${bottom + 24}`);
    chart.replaceChildren(
      svg("g", {}, [...new Set([low, 0, high])].map(tick)),
      svg(
        "g",
        {},
        moves.map((move, index) => moveRow(move, index, scale, winner)),
      ),
      svg("g", {}, key(CHART.left, "mt-bar mt-plus", "Q: results so far")),
      svg("g", {}, key(CHART.left + 190, "mt-bonus", "U: bonus for exploring")),
    );
    sentence.say(explanation(moves, winner));
  };
  return { elements: [sentence.element, chart], update };
}
