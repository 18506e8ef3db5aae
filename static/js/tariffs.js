// A grid of rates or of a table's cells: move about it as in a spreadsheet, and do not lose what has been typed.

const grid = document.querySelector("#rates-grid, [data-grid]");
const CONTROLS = "input:not([type=hidden]), select";
const isChanged = (input) => input.value !== input.defaultValue;
let unsaved = "unsaved" in grid.dataset;

// The control in the same column of the nearest row that has one.
function neighbour(cell, step) {
  const rows = [...cell.closest("tbody").rows];
  for (let n = rows.indexOf(cell.parentElement) + step; rows[n]; n += step) {
    const control = rows[n].cells[cell.cellIndex]?.querySelector(CONTROLS);
    if (control) return control;
  }
  return null;
}

grid.addEventListener("keydown", (event) => {
  const cell = event.target.matches(CONTROLS) && event.target.closest("td");
  // In a list box, the arrows choose.
  const arrows = event.target.matches("select") || event.altKey ? {} : { ArrowDown: 1, ArrowUp: -1 };
  const step = { Enter: event.shiftKey ? -1 : 1, ...arrows }[event.key];
  if (!cell || !step) return;
  // Below a table's last row is the button that adds one. Below the last rate, Enter saves.
  const next = neighbour(cell, step) ?? (step > 0 ? grid.querySelector("#add-row") : event.target);
  if (next) {
    event.preventDefault();
    next.focus();
    next.select?.();
  }
});

grid.addEventListener("input", (event) => {
  unsaved = true;
  if (event.target.matches(".amount")) {
    const changed = [...grid.querySelectorAll("input.amount")].filter(isChanged).length;
    event.target.classList.toggle("changed", isChanged(event.target));
    document.getElementById("unsaved").textContent = `Not saved yet: ${changed}`;
    unsaved = changed > 0;
  }
});

// While the grid is being drawn again, what is typed and pressed waits for the new one.
let isRedrawing = false;
const waiting = [];

function redoWhatWaited() {
  isRedrawing = false;
  while (waiting.length && !isRedrawing) {
    const old = waiting.shift();
    const control = old.isConnected ? old : document.getElementById(old.id);
    if (old.matches("button")) control?.click();
    else if (control) {
      Object.assign(control, { value: old.value, checked: old.checked });
      control.dispatchEvent(new Event("change", { bubbles: true }));
    }
  }
}

for (const [type, controls] of [["click", "button"], ["input", CONTROLS], ["change", CONTROLS]]) {
  const wait = (event) => {
    if (!isRedrawing || !event.target.matches(controls)) return;
    event.stopPropagation();
    if (type === "click") event.preventDefault();
    if (waiting.at(-1) !== event.target || type === "click") waiting.push(event.target);
  };
  grid.addEventListener(type, wait, { capture: true });
}

grid.addEventListener("htmx:beforeRequest", () => (isRedrawing = true));
grid.addEventListener("htmx:afterSettle", redoWhatWaited);
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  grid.addEventListener(failure, () => {
    waiting.length = 0;
    isRedrawing = false;
  });
}

grid.addEventListener("htmx:afterSwap", () => (unsaved = true));
grid.addEventListener("submit", () => (unsaved = false));
grid.querySelector("[data-discards]")?.addEventListener("click", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
