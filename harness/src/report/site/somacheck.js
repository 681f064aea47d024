// Filters a page, copies commands, and opens the case that its address names.
// The pages read well without it.
"use strict";

/** How many matches on other pages are listed. */
const MAX_ELSEWHERE = 100;

const form = document.querySelector("form.filter");
const thisFile = document.querySelector(".pager [aria-current]")?.getAttribute("href");

/** The cases on an implementation's other pages, if it has several. */
const elsewhere = (window.somacheckPages ?? [])
  .filter(([file]) => file !== thisFile)
  .flatMap(([file, cases]) => cases.map(([anchor, id, tags]) => ({ file, anchor, id, tags })));

/** A test for an item's tags and text. A word such as `clause:6.4` must be one of its tags. */
function matcher(query) {
  const words = query.split(/\s+/).filter(Boolean);
  const isTag = (word) => /^(is|lang|section|clause|ruling):./.test(word);
  const tags = words.filter(isTag).map((tag) => ` ${tag} `);
  const texts = words.filter((word) => !isTag(word)).map((word) => word.toLowerCase());
  return (itemTags, getText) => {
    if (!tags.every((tag) => ` ${itemTags} `.includes(tag))) return false;
    const text = texts.length > 0 ? getText().toLowerCase() : "";
    return texts.every((word) => text.includes(word));
  };
}

function listElsewhere(found) {
  const section = document.getElementById("elsewhere");
  if (!section) return;
  const items = found.slice(0, MAX_ELSEWHERE).map(({ file, anchor, id }) => {
    const link = document.createElement("a");
    link.href = `${file}#${anchor}`;
    link.textContent = id;
    const item = document.createElement("li");
    item.append(link);
    return item;
  });
  section.querySelector("ul").replaceChildren(...items);
  section.hidden = found.length === 0;
}

/** Shows `counts`, by outcome, in the pills and the bar within `element`. */
function showCounts(element, counts) {
  for (const item of element.querySelectorAll("[data-outcome]")) {
    const count = counts.get(item.dataset.outcome) ?? 0;
    item.hidden = count === 0;
    if (item.matches(".mark")) {
      const word = item.dataset.outcome === "differs" ? (count === 1 ? "differs" : "differ") : null;
      item.lastChild.data = `${count} ${word ?? item.lastChild.data.split(" ").pop()}`;
    } else {
      item.style.flexGrow = count;
    }
  }
}

function tally(outcomes) {
  const counts = new Map();
  for (const outcome of outcomes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  return counts;
}

/** Recounts the card of an implementation from the tags of the cases that match. */
function updateTotals(allTags) {
  const totals = document.getElementById("totals");
  if (!totals) return;
  const outcomes = allTags.flatMap((tags) => {
    const words = tags.split(" ").filter((tag) => tag.startsWith("is:")).map((tag) => tag.slice(3));
    if (words.includes("finding") || words.includes("cause")) return [];
    return words.includes("known") ? ["known"] : words;
  });
  showCounts(totals, tally(outcomes));
}

/** Recounts each section of a matrix from its rows that show. A case counts once. */
function updateSubtotals(matrix) {
  const columns = matrix.dataset.outcomes.split(" ");
  const names = { f: "fail", k: "known", d: "differs", p: "pass", s: "skip" };
  for (const section of matrix.querySelectorAll("[data-section]")) {
    const rows = [...section.querySelectorAll("[data-cases]:not([hidden])")];
    const cases = [...new Set(rows.flatMap((row) => row.dataset.cases.split(" ")))];
    section.hidden = rows.length === 0;
    section.querySelectorAll(".subtotal td").forEach((cell, column) => {
      showCounts(cell, tally(cases.map((place) => names[columns[column][place]])));
    });
  }
}

function applyFilter() {
  const query = `${form.elements.q.value} ${form.elements.show.value}`.trim();
  const matches = matcher(query);
  const found = elsewhere.filter(({ id, tags }) => matches(tags, () => id));
  const shown = [];
  for (const group of document.querySelectorAll("[data-group]")) {
    const before = shown.length;
    for (const item of group.querySelectorAll("[data-tags]")) {
      item.hidden = !matches(item.dataset.tags, () => item.textContent);
      if (!item.hidden) shown.push(item.dataset.tags);
    }
    const count = shown.length - before;
    group.hidden = count === 0;
    const heading = group.querySelector("h2[data-size]");
    if (heading) {
      const { name, size } = heading.dataset;
      heading.textContent = `${name} (${query ? `${count} of ` : ""}${size})`;
    }
    if (group.dataset.outcomes) updateSubtotals(group);
  }
  document.body.classList.toggle("brief", form.elements.brief?.checked ?? false);
  updateTotals([...shown, ...found.map(({ tags }) => tags)]);
  listElsewhere(query ? found : []);
  const more = found.length > 0 ? `, and ${found.length} on other pages` : "";
  form.querySelector("output").textContent = query ? `${shown.length} shown${more}` : "";
}

/** Keeps the filter in the address, so that it can be shared. */
function filterChanged() {
  applyFilter();
  const fields = [...new FormData(form)].filter(([, value]) => value);
  const address = new URL(location.href);
  address.search = new URLSearchParams(fields).toString();
  address.hash = "";
  history.replaceState(null, "", address);
}

function revealTarget() {
  const anchor = location.hash.slice(1);
  const target = document.getElementById(anchor);
  if (!target) {
    // A case moves to another page when its outcome changes.
    const moved = elsewhere.find((entry) => entry.anchor === anchor);
    if (moved) location.replace(`${moved.file}#${anchor}`);
    return;
  }
  if (target.closest("[hidden]")) {
    form.reset();
    applyFilter();
  }
  if (target instanceof HTMLDetailsElement) target.open = true;
  target.scrollIntoView();
}

/** Where the browser refuses, the text stays selected for the user to copy. */
async function copy(button) {
  const text = button.previousElementSibling;
  getSelection().selectAllChildren(text);
  try {
    await navigator.clipboard.writeText(text.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

for (const button of document.querySelectorAll(".copyable button")) {
  button.hidden = false;
  button.addEventListener("click", () => copy(button));
}
if (location.protocol.startsWith("http")) {
  const site = new URL(".", location.href).href.replaceAll("(", "%28").replaceAll(")", "%29");
  for (const snippet of document.querySelectorAll(".badges pre")) {
    snippet.textContent = snippet.textContent.replaceAll("SITE/", () => site);
  }
  document.querySelector(".badges p")?.remove();
}
if (form) {
  const given = new URLSearchParams(location.search);
  for (const name of ["q", "show"]) {
    if (given.has(name)) form.elements[name].value = given.get(name);
  }
  if (form.elements.brief) form.elements.brief.checked = given.has("brief");
  form.hidden = false;
  form.addEventListener("input", filterChanged);
  form.addEventListener("submit", (event) => event.preventDefault());
  if (location.search) applyFilter();
}
window.addEventListener("hashchange", revealTarget);
revealTarget();
