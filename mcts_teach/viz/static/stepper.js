// The stepper. Everything happens in the browser, so it stays quick while the kernel is busy.
import { button, clamp, html, sentenceBox } from "./dom.js";
import { replay, rowsNeeded, stopsBy } from "./replay.js";
import { stepNumbers } from "./step_numbers.js";
import { TreeView } from "./tree_view.js";

const PHASES = { select: "Select", expand: "Expand", evaluate: "Evaluate", backup: "Back up" };
const PLAY_MILLISECONDS = { step: 1400, phase: 900, simulation: 250 };

export function stepperView(model) {
  const tree = new TreeView();
  const sentence = sentenceBox();
  const numbers = html("div", { class: "mt-side" });
  const counter = html("span", { class: "mt-counter" });
  let [trace, stops, timer] = [null, [], null];

  const index = () => clamp(model.get("step"), 0, trace.steps.length - 1);
  const goTo = (step) => {
    if (step === undefined) return;
    model.set("step", step);
    model.save_changes();
  };
  const nextStop = () => stops.find((stop) => stop > index());
  const pause = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  };
  const byHand = (target) => () => {
    pause();
    goTo(target());
  };
  const togglePlay = () => {
    if (timer) return pause();
    goTo(nextStop() ?? stops[0]);
    play.textContent = "Pause";
    const advance = () => (nextStop() === undefined ? pause() : goTo(nextStop()));
    timer = setInterval(advance, PLAY_MILLISECONDS[stride.value]);
  };
  const firstOf = (phase) => {
    const { simulation } = trace.steps[index()];
    return trace.steps.findIndex((step) => step.simulation === simulation && step.phase === phase);
  };

  const back = button(
    "Back",
    byHand(() => stops.findLast((stop) => stop < index())),
  );
  const next = button("Next", byHand(nextStop));
  const play = button("Play", togglePlay, { class: "mt-play" });
  const stride = html(
    "select",
    { "aria-label": "Move by", onchange: () => update(trace) },
    Object.keys(PLAY_MILLISECONDS).map((value) => html("option", { value }, `by ${value}`)),
  );
  const scrubber = html("input", {
    type: "range",
    "aria-label": "Position in the search",
    oninput: byHand(() => stops[scrubber.valueAsNumber]),
  });
  const chips = Object.entries(PHASES).map(([phase, label]) =>
    button(
      label,
      byHand(() => firstOf(phase)),
      { class: "mt-chip", "data-phase": phase },
    ),
  );

  function draw() {
    const step = trace.steps[index()];
    const state = replay(trace, index());
    tree.show({ ...state, rows: rowsNeeded(trace) });
    numbers.replaceChildren(...stepNumbers(step, state.nodes, state.current));
    sentence.say(step.sentence, step.wrong);
    const total = trace.steps.at(-1).simulation;
    counter.textContent = step.simulation
      ? `Simulation ${step.simulation} of ${total}`
      : "Setting up the root";
    scrubber.max = stops.length - 1;
    scrubber.value = stops.findIndex((stop) => stop >= index());
    // Not `disabled`: that would take the keyboard focus away at either end.
    back.setAttribute("aria-disabled", index() <= stops[0]);
    next.setAttribute("aria-disabled", nextStop() === undefined);
    for (const chip of chips) {
      chip.setAttribute("aria-pressed", chip.dataset.phase === step.phase);
      chip.disabled = firstOf(chip.dataset.phase) < 0;
    }
  }

  function update(scene) {
    pause();
    trace = scene;
    stops = stopsBy(stride.value, trace.steps);
    draw();
  }

  model.on("change:step", draw);
  const elements = [
    html("div", { class: "mt-controls" }, back, play, next, stride, scrubber),
    html("div", { class: "mt-controls" }, chips, counter),
    sentence.element,
    html("div", { class: "mt-columns" }, tree.element, numbers),
  ];
  const close = () => {
    pause();
    tree.resizing.disconnect();
  };
  return { elements, update, close };
}
