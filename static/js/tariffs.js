// The rates grid: move between amounts as in a spreadsheet, and do not lose what has been typed.

const grid = document.getElementById("rates-grid");
const amounts = [...grid.querySelectorAll("input.amount")];
const isChanged = (input) => input.value !== input.defaultValue;
let saving = false;

grid.addEventListener("keydown", (event) => {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  const next = step && amounts.includes(event.target) && amounts[amounts.indexOf(event.target) + step];
  if (next) {
    event.preventDefault();
    next.focus();
    next.select();
  }
});

grid.addEventListener("input", (event) => {
  event.target.classList.toggle("changed", isChanged(event.target));
  document.getElementById("unsaved").textContent = `Not saved yet: ${amounts.filter(isChanged).length}`;
});

grid.addEventListener("submit", () => (saving = true));
window.addEventListener("beforeunload", (event) => {
  if (!saving && amounts.some(isChanged)) event.preventDefault();
});
