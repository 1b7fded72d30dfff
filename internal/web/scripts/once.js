// A double click sends a form twice, and the browser then drops the first answer, which may be the only one with a secret.
// The pause ends by itself, since a person may stop the request and try again.
const pause = 3000;
let sent = new WeakMap();
addEventListener("pageshow", () => (sent = new WeakMap()));
addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - sent.get(form) < pause) event.preventDefault();
  else sent.set(form, event.timeStamp);
});
