"use strict";
// Every page works without this. It adds readings as answers are typed, and the live class page.

for (const form of document.querySelectorAll("form[data-reading]")) {
  let timer, latest = 0;
  const read = async () => {
    const request = ++latest;
    const reply = await fetch(form.dataset.reading, {
      method: "POST",
      headers: { Accept: "application/json" },
      body: new URLSearchParams(new FormData(form)),
    });
    const notes = reply.ok ? await reply.json() : {};
    if (request !== latest) return;
    for (const [part, note] of Object.entries(notes)) {
      const line = document.getElementById(`reading-${part}`);
      if (line.textContent !== note.text) line.textContent = note.text;
      line.classList.toggle("error", note.is_problem);
      document.getElementById(`answer-${part}`).setAttribute("aria-invalid", note.is_problem);
    }
  };
  form.addEventListener("input", (event) => {
    latest++;
    document.getElementById(event.target.getAttribute("aria-describedby")).textContent = "";
    clearTimeout(timer);
    timer = setTimeout(() => read().catch(() => {}), 400);
  });
}

const live = document.getElementById("live");
if (live) {
  const inUse = () =>
    live.contains(document.activeElement) ||
    [...live.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
  const refresh = async () => {
    if (document.hidden || inUse()) return;
    const reply = await fetch(location.pathname);
    const fresh = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (reply.ok && !inUse()) live.replaceChildren(...fresh.getElementById("live").childNodes);
  };
  setInterval(() => refresh().catch(() => {}), 15000);
}
