"use strict";
// A student's forms work without this. It keeps what is typed, and reads answers as they are typed.

const PAUSE_MS = 400;
const DRAFT_PREFIX = "grader-draft-";
const DRAFT_LIFE_MS = 30 * 24 * 60 * 60 * 1000;

// A frame may be denied storage. The history entry still outlives a reload and Back.
function loadDraft(name) {
  try {
    for (const key of Object.keys(localStorage).filter((key) => key.startsWith(DRAFT_PREFIX))) {
      const age = Date.now() - JSON.parse(localStorage[key]).saved;
      if (age > DRAFT_LIFE_MS) localStorage.removeItem(key);
    }
    return JSON.parse(localStorage.getItem(DRAFT_PREFIX + name))?.fields ?? history.state ?? {};
  } catch {
    return history.state ?? {};
  }
}

function saveDraft(name, fields) {
  try {
    if (Object.keys(fields).length === 0) localStorage.removeItem(DRAFT_PREFIX + name);
    else localStorage.setItem(DRAFT_PREFIX + name, JSON.stringify({ saved: Date.now(), fields }));
  } catch {
    history.replaceState(fields, "");
  }
}

// Each box, or group of choices, says in data-stored what the server last took for it.
function fieldsOf(form) {
  return [...form.querySelectorAll("[data-stored]")].map((element) => ({
    name: element.dataset.name ?? element.name,
    stored: element.dataset.stored.replaceAll("\r\n", "\n"),
    get text() {
      return element.value ?? element.querySelector(":checked")?.value ?? "";
    },
    set text(text) {
      if ("value" in element) element.value = text;
      else for (const choice of element.elements) choice.checked = choice.value === text;
    },
  }));
}

// Returns a function that says whether anything differs from what the server holds.
function keepDrafts(form) {
  const fields = fieldsOf(form);
  const changed = () => fields.filter((field) => field.text !== field.stored);
  const save = () => {
    const drafts = changed().map(({ name, text, stored }) => [name, { text, stored }]);
    saveDraft(form.dataset.draft, Object.fromEntries(drafts));
  };
  const drafts = loadDraft(form.dataset.draft);
  for (const field of fields) {
    // If the server has taken something since, here or on another device, that is newer.
    const draft = drafts[field.name];
    if (draft?.stored === field.stored && field.text === field.stored) field.text = draft.text;
  }
  save();
  form.addEventListener("input", save);
  return () => changed().length > 0;
}

function showNote(form, part, note) {
  const line = document.getElementById(`reading-${part}`);
  if (!line || !form.elements[`answer.${part}`].matches("input")) return;
  if (line.firstElementChild.textContent !== note.text) line.firstElementChild.textContent = note.text;
  // The server builds this from the parsed expression, so it holds none of the typed text.
  line.lastElementChild.innerHTML = note.mathml ?? "";
  line.classList.toggle("error", note.is_problem);
  form.elements[`answer.${part}`].setAttribute("aria-invalid", note.is_problem);
}

function enhance(form) {
  const isChanged = keepDrafts(form);
  const status = form.querySelector(".unsent");
  const say = (state) => {
    const text = status.dataset[state] ?? "";
    if (status.textContent !== text) status.textContent = text;
  };
  const sayIfChanged = () => say(isChanged() ? "changed" : "");
  let timer, latest = 0;

  const read = async () => {
    clearTimeout(timer);
    if (!form.dataset.reading) return;
    const request = ++latest;
    const boxes = [...form.querySelectorAll("input.answer")];
    try {
      const reply = await fetch(form.dataset.reading, {
        method: "POST",
        headers: { Accept: "application/json" },
        body: new URLSearchParams(boxes.map((box) => [box.name, box.value])),
      });
      const notes = reply.ok ? await reply.json() : {};
      if (request !== latest) return;
      for (const [part, note] of Object.entries(notes)) showNote(form, part, note);
      if (status.textContent === status.dataset.offline) sayIfChanged();
    } catch {
      if (request === latest) say("offline");
    }
  };

  form.addEventListener("input", ({ target }) => {
    if (status.textContent !== status.dataset.offline) sayIfChanged();
    if (!form.dataset.reading || !target.matches("input.answer")) return;
    latest++;
    clearTimeout(timer);
    timer = setTimeout(read, PAUSE_MS);
  });
  form.addEventListener("submit", (event) => {
    if (!navigator.onLine) {
      event.preventDefault();
      say("offline");
    } else if (event.submitter?.matches(".only-reads")) {
      event.preventDefault();
      say("read");
      read();
    }
  });
  addEventListener("online", sayIfChanged);
  if (isChanged()) {
    if (!status.textContent) say("changed");
    read();
  }
}

document.querySelectorAll("form[data-draft]").forEach(enhance);
