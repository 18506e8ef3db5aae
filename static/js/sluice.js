// Small comforts. Every page works without them.

document.addEventListener("click", (event) => {
  const toggle = event.target.closest(".menu-toggle");
  if (toggle) toggle.setAttribute("aria-expanded", toggle.getAttribute("aria-expanded") !== "true");
  if (event.target.closest("[data-print]")) window.print();
});

// A checkbox with data-select-all="name" ticks every checkbox of that name.
document.addEventListener("change", (event) => {
  const name = event.target.dataset.selectAll;
  if (name) document.getElementsByName(name).forEach((box) => (box.checked = event.target.checked));
});

document.addEventListener("keydown", (event) => {
  const search = document.getElementById("site-search");
  if (event.key === "/" && search && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    search.focus();
  }
});

// A table that scrolls sideways has to be reachable by keyboard.
function prepare() {
  document.querySelectorAll(".table-scroll").forEach((box) => {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  });
}
prepare();
document.addEventListener("htmx:afterSettle", prepare);
document.querySelector(".error-summary")?.focus();

// Back may fetch a form afresh. It keeps the key that it first had, so that the server knows it has been sent before.
const onceKey = document.querySelector("[data-kept-on-back]");
if (onceKey) {
  onceKey.value = history.state?.onceKey ?? onceKey.value;
  history.replaceState({ ...history.state, onceKey: onceKey.value }, "");
}

// A redraw after the sign-in has expired leaves the page as it is, and says so once.
document.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  const notice = document.getElementById("signed-out");
  if (xhr.status === 401 && !notice) document.getElementById("main").insertAdjacentHTML("afterbegin", xhr.responseText);
  if (xhr.status === 200) notice?.remove();
});
