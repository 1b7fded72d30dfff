// Requests go to wherever this page came from, which need not be the server's public URL.
const root = new URL(".", location).href;

fetch(root + "openapi.json").then((answer) => answer.json()).then((spec) => {
  spec.servers = [{url: root.slice(0, -1)}];
  SwaggerUIBundle({
    spec, dom_id: "#reference", deepLinking: true, filter: true, tryItOutEnabled: true,
    defaultModelsExpandDepth: 0, validatorUrl: null,
  });
});
