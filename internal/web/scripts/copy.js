// Copies the text of the element whose id is a button's data-copy.
async function copy(source) {
  try {
    await navigator.clipboard.writeText(source.innerText.trim());
    return true;
  } catch {
    // Plain http has no clipboard API. If this fails too, the text is at least selected.
    getSelection().selectAllChildren(source);
    return document.execCommand("copy");
  }
}

for (const button of document.querySelectorAll("button[data-copy]")) {
  const source = document.getElementById(button.dataset.copy);
  const status = button.parentElement.querySelector(".copied");
  let timer;
  button.addEventListener("click", async () => {
    clearTimeout(timer);
    status.textContent = "";
    const copied = await copy(source);
    status.textContent = copied ? button.dataset.done : button.dataset.failed;
    if (copied) timer = setTimeout(() => (status.textContent = ""), 5000);
  });
  button.hidden = !source;
}
