// Filters and searches the elements marked data-kind. An element marked data-group is hidden with
// the last of its items, and lends them the words of its data-search. An item marked data-extra
// is filtered like the rest but not counted, since it repeats another or is not a step. An item is also
// of the kind that a data-standing on it, or round it, names.
(() => {
  const controls = document.querySelector(".controls");
  if (!controls) return;
  const search = controls.querySelector("input");
  const status = controls.querySelector("output");
  const buttons = [...controls.querySelectorAll("button")];
  const items = [...document.querySelectorAll("[data-kind]")];
  const groups = [...document.querySelectorAll("[data-group]")];
  const total = items.filter((item) => !("extra" in item.dataset)).length;
  const words = new Map();
  let kind = "";

  const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("−", "-").toLowerCase();
  const groupOf = (element) => element.parentElement.closest("[data-group]");

  function wordsOf(item) {
    if (!words.has(item)) {
      const parts = [item.textContent, item.dataset.search];
      for (let group = groupOf(item); group; group = groupOf(group)) parts.push(group.dataset.search);
      words.set(item, fold(parts.join(" ")));
    }
    return words.get(item);
  }

  function apply() {
    const wanted = fold(search.value).split(/\s+/).filter(Boolean);
    const filtering = kind !== "" || wanted.length > 0;
    const occupied = new Set();
    let shown = 0;
    for (const item of items) {
      const kinds = ["", item.dataset.kind, item.closest("[data-standing]")?.dataset.standing];
      const matches = kinds.includes(kind) && wanted.every((word) => wordsOf(item).includes(word));
      item.hidden = !matches;
      if (!matches) continue;
      if (!("extra" in item.dataset)) shown += 1;
      for (let group = groupOf(item); group && !occupied.has(group); group = groupOf(group)) occupied.add(group);
    }
    for (const group of groups) group.hidden = filtering && !occupied.has(group);
    for (const button of buttons) button.setAttribute("aria-pressed", button.value === kind);
    status.textContent = filtering ? `Showing ${shown} of ${total} ${controls.dataset.noun}` : "";
  }

  // A reader far down the page would otherwise be left below the matches.
  function applyAndReturn() {
    apply();
    const top = controls.previousElementSibling.getBoundingClientRect().bottom;
    if (top < 0) scrollBy(0, top);
  }

  for (const button of buttons) {
    button.addEventListener("click", () => {
      kind = button.value === kind ? "" : button.value;
      applyAndReturn();
    });
  }
  search.addEventListener("input", applyAndReturn);

  // A link to something that the filter hides lifts the filter.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link && document.getElementById(link.hash.slice(1))?.closest("[hidden]")) {
      kind = search.value = "";
      apply();
    }
  });
  controls.hidden = false;
})();
