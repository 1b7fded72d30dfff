// Runs the WebAuthn ceremony of a form that has data-passkey, and posts the answer in that form.
"use strict";

const form = document.querySelector("form[data-passkey]");
const problem = form.querySelector(".problem");
const signsIn = form.dataset.passkey === "get";
let pending;

const toBytes = (text) => Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (c) => c.charCodeAt(0));
const toText = (bytes) => btoa(String.fromCharCode(...new Uint8Array(bytes))).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");

// A refusal comes as a page. Posting the form with no answer makes the server show it.
async function options() {
  const reply = await fetch(form.dataset.begin, { method: "POST", body: new URLSearchParams(new FormData(form)), redirect: "manual" });
  if (!reply.ok) return null;
  const { publicKey } = await reply.json();
  publicKey.challenge = toBytes(publicKey.challenge);
  if (publicKey.user) publicKey.user.id = toBytes(publicKey.user.id);
  for (const known of publicKey.excludeCredentials ?? []) known.id = toBytes(known.id);
  return publicKey;
}

// Some password managers break the credential's own toJSON.
function post(credential) {
  const response = { transports: credential.response.getTransports?.() };
  for (const part of ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]) {
    if (credential.response[part]) response[part] = toText(credential.response[part]);
  }
  form.elements.answer.value = JSON.stringify({ id: credential.id, rawId: toText(credential.rawId), type: credential.type, response });
  if (signsIn) form.elements.remember.value = document.querySelector("[type=checkbox][name=remember]")?.checked ? "on" : "";
  form.submit();
}

function restart() {
  pending?.abort();
  pending = new AbortController();
  return pending.signal;
}

// Offers passkeys among the suggestions of the address field, with a new challenge before each expires.
async function autofill() {
  if (!signsIn || !(await PublicKeyCredential.isConditionalMediationAvailable?.())) return;
  const signal = restart();
  try {
    const publicKey = await options();
    if (!publicKey) return;
    setTimeout(() => signal.aborted || autofill(), publicKey.timeout * 0.8);
    post(await navigator.credentials.get({ publicKey, signal, mediation: "conditional" }));
  } catch {
    // Nobody asked for this, so nobody needs to hear that it ended.
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const signal = restart();
  problem.textContent = "";
  try {
    const publicKey = await options();
    if (!publicKey) return form.submit();
    post(await navigator.credentials[form.dataset.passkey]({ publicKey, signal }));
  } catch (error) {
    if (signal.aborted) return;
    // A replaced template may lack the words.
    problem.textContent = error.name === "InvalidStateError"
      ? form.dataset.taken ?? "This device already has a passkey for your account."
      : form.dataset.failed ?? "No passkey was given. You can try again.";
    autofill();
  }
});

if (window.PublicKeyCredential && ("." + location.hostname).endsWith("." + form.dataset.domain)) {
  form.hidden = false;
  document.querySelector("[data-no-passkeys]")?.remove();
  // After a refusal, offering the same passkey again at once would only repeat it.
  if (!document.querySelector(".banner.bad")) autofill();
}
