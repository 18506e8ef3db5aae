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

grid.addEventListener("htmx:afterSwap", () => (unsaved = true));
grid.addEventListener("submit", () => (unsaved = false));
grid.querySelector("[data-discards]")?.addEventListener("click", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
