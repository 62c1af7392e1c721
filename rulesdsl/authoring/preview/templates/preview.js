"use strict";
// The server makes the whole page. This only asks for it again, and swaps in the parts that differ.

const parts = (page) => [...page.querySelectorAll("[data-part]")];
const lastSent = new Map(parts(document).map((part) => [part.id, part.innerHTML]));
let version = document.body.dataset.version;
let asked = 0;

async function refresh() {
  const turn = ++asked;
  const response = await fetch(location.href);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok) throw new Error(response.statusText);
  if (turn !== asked) return;
  version = page.body.dataset.version;
  document.title = page.title;
  for (const part of parts(page)) {
    if (lastSent.get(part.id) === part.innerHTML) continue;
    lastSent.set(part.id, part.innerHTML);
    const own = document.getElementById(part.id);
    const [frame, newFrame] = [own.querySelector("iframe"), part.querySelector("iframe")];
    if (frame && newFrame) {
      frame.title = newFrame.title;
      load(frame, newFrame.dataset.address);
    } else {
      own.replaceChildren(...part.childNodes);
      loadNewFrame();
    }
  }
}

// After a save or a trial, the frame has the same subject, and keeps the reader's place in it.
function load(frame, address) {
  const { location: showing, scrollY } = frame.contentWindow;
  const top = subjectOf(showing.href) === subjectOf(address) ? scrollY : 0;
  frame.loaded = address;
  frame.onload = () => {
    frame.onload = null;
    frame.contentWindow.scrollTo(0, top);
  };
  showing.replace(address);
}

function loadNewFrame() {
  const frame = document.querySelector("iframe");
  if (frame && !frame.loaded) load(frame, frame.dataset.address);
}

function subjectOf(address) {
  const url = new URL(address, location.href);
  const fields = [...url.searchParams].filter(([name]) => name !== "save" && !name.startsWith("set."));
  return url.pathname + new URLSearchParams(fields);
}

function tellOffline(isOffline) {
  document.getElementById("offline").hidden = !isOffline;
}

function go(address) {
  history.pushState(null, "", address);
  // A link inside the frame may have led elsewhere, and then it must be loaded again even for the same choice.
  const frame = document.querySelector("iframe");
  if (frame && subjectOf(frame.contentWindow.location.href) !== subjectOf(frame.loaded)) lastSent.delete("pane");
  refresh().catch(() => tellOffline(true));
}

async function follow() {
  for (;;) {
    try {
      const now = await (await fetch(`/changes?after=${version}`)).text();
      if (now !== version) await refresh();
      tellOffline(false);
    } catch {
      tellOffline(true);
      // The next preview counts its saves from the start, so nothing of this one can be kept.
      version = "";
      lastSent.clear();
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.hash) document.querySelector(link.hash).scrollIntoView();
  else go(link.href);
});
document.addEventListener("submit", (event) => {
  event.preventDefault();
  go(`/?${new URLSearchParams(new FormData(event.target))}`);
});
document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submits]")) event.target.form.requestSubmit();
});
window.addEventListener("popstate", () => refresh().catch(() => tellOffline(true)));

loadNewFrame();
follow();
