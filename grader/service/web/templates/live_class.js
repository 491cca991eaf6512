"use strict";
// Refreshes the class page, unless someone is typing in it.

const live = document.getElementById("live");
const inUse = () =>
  live.contains(document.activeElement) ||
  [...live.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
const refresh = async () => {
  if (document.hidden || inUse()) return;
  const reply = await fetch(location.pathname + location.search);
  const fresh = new DOMParser().parseFromString(await reply.text(), "text/html");
  if (reply.ok && !inUse()) live.replaceChildren(...fresh.getElementById("live").childNodes);
};
setInterval(() => refresh().catch(() => {}), 15000);
