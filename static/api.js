const target = document.getElementById("swagger");

SwaggerUIBundle({
  domNode: target,
  url: target.dataset.schema,
  validatorUrl: null, // it would send the schema to another host
  defaultModelsExpandDepth: 0,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = target.dataset.csrf;
    return request;
  },
});
