// A relation sign in a document's text opens its step's evidence below it. One is open at a time.
(() => {
  const panel = document.createElement("ul");
  panel.className = "opened";
  panel.setAttribute("aria-live", "polite");
  let open = null;

  function toggle(sign) {
    open?.setAttribute("aria-expanded", "false");
    panel.remove();
    const step = sign !== open && document.getElementById(sign.dataset.step);
    open = step ? sign : null;
    if (!step) return;
    const copy = step.cloneNode(true);
    for (const element of [copy, ...copy.querySelectorAll("[id]")]) element.removeAttribute("id");
    copy.hidden = false;
    panel.replaceChildren(copy);
    sign.closest(".block").after(panel);
    sign.setAttribute("aria-expanded", "true");
  }

  document.addEventListener("click", (event) => {
    const sign = event.target.closest(".sign[data-step]");
    if (sign) toggle(sign);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && open) toggle(open);
    if (["Enter", " "].includes(event.key) && event.target.matches(".sign[data-step]")) {
      event.preventDefault();
      toggle(event.target);
    }
  });
})();
