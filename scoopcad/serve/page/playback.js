// Starting and cancelling a simulation, and its time slider and load curves.

import { flushControls } from "./controls.js";
import { $, html, refill, showProgress, svg } from "./dom.js";
import { blobUrl, send } from "./socket.js";
import { currentTab, openTab } from "./tabs.js";
import { showMoment } from "./view.js";

const FRAME_MS = 110;
const CURVES = { force: ["force_n", "Grip force", "N"], wrist: ["wrist_n_m", "Wrist moment", "N·m"] };
const time = $("#time");
let state, run, timer = null;

$("#simulate").onclick = ({ detail }) => {
  if (detail > 1) return; // a double click would cancel it
  if (state.is_simulating) return send({ do: "cancel" });
  if (currentTab() !== "compare" || state.simulation?.current) openTab("simulation");
  $("#stage").scrollIntoView({ block: "nearest" });
  flushControls();
  if (state.simulation?.current) play(true);
  else send({ do: "simulate" });
};
$("#play").onclick = () => play(!timer);
time.oninput = () => {
  play(false);
  showFrame();
};
for (const name in CURVES) {
  const plot = $(`#${name}-curve`);
  plot.onpointerdown = plot.onpointermove = ({ buttons, clientX }) => {
    if (!buttons) return;
    const { left, width } = plot.getBoundingClientRect();
    time.value = (time.max * (clientX - left)) / width;
    time.oninput();
  };
}
addEventListener("tabchange", () => play(false));

export function showPlayback(latest) {
  state = latest;
  const { simulation, steps, fault, is_lost, is_simulating: isRunning } = state;
  $("#simulate").textContent = isRunning ? "Cancel" : simulation?.current ? "Play the stroke" : "Simulate";
  $("#simulate").disabled = !simulation?.current && (is_lost || (!!fault && fault.topic !== "simulation"));
  const waiting = simulation ? "This stroke is of an earlier design. Press Simulate." : "Press Simulate to scoop with this design. It takes about a minute.";
  const said = isRunning ? `${(steps.simulation ?? steps.part)?.[0] ?? "Starting"}…` : simulation?.current ? "" : waiting;
  refill($("#scooping span"), said, () => [said]);
  $("#scooping").hidden = !said;
  $("#scooping progress").hidden = !isRunning;
  showProgress($("#scooping progress"), steps.simulation);
  $("#playback").hidden = $("#section").hidden = !simulation;
  $("#playback").classList.toggle("stale", !simulation?.current);

  const isNew = simulation?.forces !== run?.forces || String(simulation?.frames) !== String(run?.frames);
  run = simulation;
  if (!run?.current) play(false);
  if (!run || !isNew) return;
  time.max = time.value = run.scene.frames.length - 1;
  drawCurves();
  showFrame();
  play(run.current && currentTab() === "simulation" && !matchMedia("(prefers-reduced-motion)").matches);
}

function drawCurves() {
  const { times, phases, pink } = run.scene, end = Number(time.max);
  const starts = [...phases, ["hold", times.at(-1)]];
  $("#phases").replaceChildren(...starts.map(([name, from], place) => {
    const span = html("span", {}, name), to = starts[place + 1]?.[1] ?? end;
    Object.assign(span.style, { left: `${(100 * from) / end}%`, width: `${(100 * (to - from)) / end}%` });
    span.hidden = to - from < 0.08 * end;
    return span;
  }));
  for (const [name, [key]] of Object.entries(CURVES)) {
    const loads = run.scene[key], peak = Math.max(...loads) || 1;
    const points = loads.map((load, row) => `${times[row]},${1 - load / peak}`).join(" ");
    const upright = (x, attributes) => svg("line", { x1: x, x2: x, y1: 0, y2: 1, ...attributes });
    $(`#${name}-curve`).setAttribute("viewBox", `0 0 ${end} 1`);
    $(`#${name}-curve`).replaceChildren(...starts.slice(1).map(([, from]) => upright(from)),
      svg("polygon", { points: `0,1 ${points} ${times.at(-1)},1` }), svg("polyline", { points }), upright(0, { class: "cursor" }));
  }
  const { shear_strength_kpa: kpa, stroke, ice_cream, basis } = run.result;
  const loads = kpa ? `Loads are at ${Number(kpa.toPrecision(3))} kPa.` : "Loads are for each kPa of shear strength.";
  $("#played").textContent = `A ${stroke} in ${ice_cream} ice cream, with ${basis} properties. ${loads} Pink is ${pink}, and dark is broken.`;
}

function showFrame() {
  const frame = Number(time.value), { times, phases, frames } = run.scene, row = times.findIndex((one) => one >= frame);
  const written = (load) => String(Number((load * (run.result.shear_strength_kpa ?? 1)).toPrecision(2)));
  for (const [name, [key, title, unit]] of Object.entries(CURVES)) {
    const loads = run.scene[key], now = row < 0 ? "–" : written(loads[row]);
    $(`#${name}`).replaceChildren(`${title}, ${unit}`, html("span", {}, html("b", {}, now), ` peak ${written(Math.max(...loads))}`));
    $(`#${name}-curve .cursor`).setAttribute("transform", `translate(${frame})`);
  }
  time.setAttribute("aria-valuetext", `${row < 0 ? "hold" : phases.findLast(([, from]) => from <= frame)[0]}, frame ${frame + 1} of ${frames.length}`);
  $("#frame").src = blobUrl(frames[frame].section);
  showMoment(frame);
}

function play(wanted) {
  clearInterval(timer);
  timer = !wanted ? null : setInterval(() => {
    time.value = time.value === time.max ? 0 : Number(time.value) + 1;
    showFrame();
    if (time.value === time.max) play(false);
  }, FRAME_MS);
  $("#play").textContent = wanted ? "Pause" : "Play";
}
