// Filters a page, and opens the case that its address names. The pages read well without it.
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
  const isTag = (word) => /^(is|lang|clause|ruling):./.test(word);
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

function applyFilter() {
  const query = `${form.elements.q.value} ${form.elements.show.value}`.trim();
  const matches = matcher(query);
  let count = 0;
  for (const group of document.querySelectorAll("[data-group]")) {
    const before = count;
    for (const item of group.querySelectorAll("[data-tags]")) {
      item.hidden = !matches(item.dataset.tags, () => item.textContent);
      if (!item.hidden) count += 1;
    }
    group.hidden = count === before;
  }
  const found = query ? elsewhere.filter(({ id, tags }) => matches(tags, () => id)) : [];
  listElsewhere(found);
  const more = found.length > 0 ? `, and ${found.length} on other pages` : "";
  form.querySelector("output").textContent = query ? `${count} shown${more}` : "";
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

if (form) {
  const given = new URLSearchParams(location.search);
  for (const name of ["q", "show"]) {
    if (given.has(name)) form.elements[name].value = given.get(name);
  }
  form.hidden = false;
  form.addEventListener("input", filterChanged);
  form.addEventListener("submit", (event) => event.preventDefault());
  if (location.search) applyFilter();
}
window.addEventListener("hashchange", revealTarget);
revealTarget();
