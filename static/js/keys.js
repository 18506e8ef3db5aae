// A link or a summary with data-key="s" is pressed by that letter, unless the person is typing.
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  if (event.target.closest("input:not([type=radio], [type=checkbox]), textarea, select")) return;
  const control = [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === event.key.toLowerCase());
  if (!control) return;
  event.preventDefault();
  control.click();
  const details = control.closest("details");
  if (details) (details.open ? details.querySelector("input:not([type=hidden])") : document.querySelector("[autofocus]"))?.focus();
});

// Holding Enter down would accept one request after another, unread.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.repeat) event.preventDefault();
});
