SwaggerUIBundle({
  dom_id: "#docs",
  url: document.getElementById("docs").dataset.definition,
  validatorUrl: null,
  tryItOutEnabled: true,
  defaultModelsExpandDepth: 0,
  // Colouring a long result takes far longer than computing it.
  syntaxHighlight: false,
});
