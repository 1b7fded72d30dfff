// Lets a person see the password that they have typed.
for (const button of document.querySelectorAll("button[data-reveal]")) {
  const input = document.getElementById(button.getAttribute("aria-controls"));
  const status = button.parentElement.querySelector("[aria-live]");
  const words = button.dataset;
  const show = (visible) => {
    input.type = visible ? "text" : "password";
    button.title = button.ariaLabel = visible ? words.hide : words.reveal;
  };
  button.addEventListener("click", () => {
    const visible = input.type === "password";
    show(visible);
    status.textContent = visible ? words.visible : words.concealed;
  });
  // A browser remembers what a text field sends, and offers it to whoever comes next.
  input.form?.addEventListener("submit", () => show(false));
  addEventListener("pagehide", () => show(false));
  button.hidden = false;
}
