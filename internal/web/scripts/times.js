// The server writes times in UTC, since it does not know the viewer's zone.
for (const time of document.querySelectorAll("time[datetime*=T]")) {
  const at = new Date(time.dateTime);
  const language = time.closest("[lang]")?.lang || undefined;
  if (!isNaN(at)) {
    time.title = time.textContent;
    time.textContent = at.toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
  }
}
