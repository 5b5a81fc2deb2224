// The stepper's side panel: the numbers behind the step on show.
import { html, signed, signedSpan, table } from "./dom.js";

const titled = (title, ...content) => [html("h4", {}, title), ...content];
const note = (text) => html("p", { class: "mt-note" }, text);

function choice(step, nodes) {
  const { position, visits: parentVisits } = nodes[step.node];
  const rows = step.options.map(([id, visits, prior, q, score]) => ({
    marked: id === step.chosen,
    cells: [
      nodes[id].move,
      visits,
      prior.toFixed(2),
      signedSpan(q),
      (score - q).toFixed(2),
      signed(score),
    ],
  }));
  return titled(
    `${position.mover} chooses; N(s) = ${parentVisits}`,
    table(["move", "N", "P", "Q", "U", "Q + U"], rows),
    note(`Q here is for ${position.mover}, the chooser. A card's Q is for whoever moves next.`),
  );
}

function newChildren(step, nodes) {
  const rows = nodes
    .filter((node) => node?.parent === step.node)
    .map(({ move, prior }) => ({ cells: [move, prior === null ? "?" : prior.toFixed(2)] }));
  return table(["move", "prior P"], rows);
}

function evaluation(step, nodes) {
  const title = ["Value ", signedSpan(step.value), ` for ${nodes[step.node].position.mover}`];
  return titled(
    title,
    step.terminal ? note("No evaluator call, no children.") : newChildren(step, nodes),
  );
}

function ledger(step, nodes, current) {
  const backups = current.filter(({ phase }) => phase === "backup").reverse();
  const rows = backups.map((each) => {
    const node = nodes[each.node];
    const name = node.parent === null ? "root" : node.move;
    return {
      marked: each === step,
      cells: [
        name,
        node.position.mover,
        signedSpan(each.value),
        each.visits,
        signed(each.value_sum),
        signed(node.q),
      ],
    };
  });
  return titled(
    "The value climbs",
    table(["node", "for", "adds", "N", "W", "Q"], rows),
    note("Each node keeps its total W for the player to move there. Q = W / N."),
  );
}

export function stepNumbers(step, nodes, current) {
  if (step.phase === "select") return choice(step, nodes);
  if (step.phase === "expand") return titled("New children", newChildren(step, nodes));
  return step.phase === "evaluate" ? evaluation(step, nodes) : ledger(step, nodes, current);
}
