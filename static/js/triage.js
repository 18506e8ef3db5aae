// Triage by keyboard. Without this, the same controls are reached by Tab.

// Without scrolling, since on a phone the request comes before the form.
function focusChoice() {
  const form = document.getElementById("accept");
  (form.querySelector("[name=slot]:checked") ?? form.querySelector("button")).focus({ preventScroll: true });
}
if (!document.querySelector(".error-summary")) focusChoice();

document.addEventListener("keydown", (event) => {
  // Holding a key down would deal with one request after another, unread.
  if (event.repeat && event.key === "Enter") event.preventDefault();
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.closest("input:not([type=radio], [type=checkbox]), textarea, select")) return;
  const controls = [...document.querySelectorAll("[data-key]")];
  const control = controls.find((each) => each.dataset.key === event.key.toLowerCase());
  if (!control) return;
  event.preventDefault();
  control.click();
  const details = control.closest("details");
  if (details?.open) details.querySelector("[type=radio]").focus();
  else focusChoice();
});
