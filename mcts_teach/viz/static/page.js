// The entry point of a saved page: the few parts of a widget model that the views use.
import { render } from "./widget.js";

const packed = atob(document.getElementById("saved").textContent);
const bytes = new Uint8Array(packed.length).map((_, index) => packed.charCodeAt(index));
const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
const saved = { error: "", ...(await new Response(unpacked).json()) };
const changes = new EventTarget();
const pageModel = {
  get: (name) => saved[name],
  set(name, value) {
    saved[name] = value;
    changes.dispatchEvent(new Event(`change:${name}`));
  },
  on: (name, listener) => changes.addEventListener(name, listener),
  save_changes() {},
};
render({ model: pageModel, el: document.querySelector("main") });
