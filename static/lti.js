// @ts-check
// Hands control back to Moodle, after deep linking or registration.

document.querySelector("form#back-to-platform")?.querySelector("button")?.click();

document.getElementById("close-registration")?.addEventListener("click", () => {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
});
