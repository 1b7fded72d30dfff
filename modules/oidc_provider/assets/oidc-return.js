// A field of the form could hide its submit method.
HTMLFormElement.prototype.submit.call(document.getElementById("oidc-return"));
