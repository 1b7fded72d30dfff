// The server writes times in UTC, since it does not know the viewer's zone.
const page = document.documentElement.lang || "en";
// The viewer's own variant of the page's language has the order of day and month that they know.
const locale = navigator.languages.find((tag) => tag.split("-")[0] === page.split("-")[0] && !tag.startsWith("zh")) ?? page;
const format = new Intl.DateTimeFormat(locale, { year: "numeric", month: "short", day: "numeric", hour: "numeric", minute: "2-digit", timeZoneName: "short" });
for (const time of document.querySelectorAll("time[datetime*=T]")) {
  const at = new Date(time.dateTime);
  if (!isNaN(at)) {
    time.title = time.textContent;
    time.textContent = format.format(at);
  }
}
