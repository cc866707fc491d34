// Plays the frames that frames.py drew. Frame numbers count with the last control changing fastest.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".vs-explorer")) {
    const { folder, description, texts } = JSON.parse(explorer.dataset.setup);
    const image = explorer.querySelector("img");
    const controls = [...explorer.querySelectorAll("[data-texts]")];
    const choices = controls.map((control) => JSON.parse(control.dataset.texts));
    const address = (frame) => `${folder}/${frame}.webp`;
    let preloaded;

    const show = () => {
      let frame = 0;
      controls.forEach((control, i) => {
        const place = Number(control.value);
        frame = frame * choices[i].length + place;
        if (control.type === "range") {
          control.nextElementSibling.textContent = choices[i][place];
          control.setAttribute("aria-valuetext", choices[i][place]);
        }
      });
      image.src = address(frame);
      image.alt = `${description} ${texts[frame]}`;
      return texts[frame];
    };

    const move = () => {
      explorer.querySelector(".vs-spoken").textContent = show();
      // Only a reader who has moved something pays for the other frames.
      preloaded ??= texts.map((_, frame) => Object.assign(new Image(), { src: address(frame) }));
    };

    controls.forEach((control, i) => {
      if (control.type !== "button") return control.addEventListener("input", move);
      control.addEventListener("click", () => {
        control.value = (Number(control.value) + 1) % choices[i].length;
        move();
      });
    });
    show();
    addEventListener("pageshow", show); // going back in history restores the controls
    explorer.querySelector(".vs-controls").hidden = false;
  }
});
