"use strict";

// The theme remembers a dark mode chosen in any other book on the same site, or on file://.
const stayLight = () => Object.assign(document.documentElement.dataset, { mode: "light", theme: "light" });
stayLight();

// A formula, table or listing that scrolls sideways must be reachable by keyboard.
const markScrollers = () => {
  for (const box of document.querySelectorAll(".bd-article :is(pre, div.math, mjx-container, .output, .pst-scrollable-table-container)")) {
    if (box.scrollWidth > box.clientWidth && box.clientWidth) box.tabIndex = 0;
  }
};

addEventListener("load", async () => {
  stayLight();
  await window.MathJax?.startup?.promise;
  markScrollers();
});
addEventListener("resize", markScrollers);
document.addEventListener("toggle", markScrollers, true);
