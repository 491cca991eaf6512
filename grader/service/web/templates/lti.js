"use strict";
// Hands the browser back to the LMS, after picking a set or after registering.

document.querySelector("form#to-lms")?.submit();

const closer = document.querySelector("button#close-registration");
if (closer) {
  const close = () => (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
  closer.addEventListener("click", close);
  close();
}
