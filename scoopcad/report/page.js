// The still picture stays unless the browser can draw in 3D.
if (document.createElement("canvas").getContext("webgl")) {
  const bytes = atob(document.getElementById("viewer").textContent);
  const frame = document.createElement("iframe");
  frame.title = "The scoop in 3D";
  frame.srcdoc = new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  document.querySelector("#view .frame").append(frame);
  document.querySelector("#view figcaption").hidden = false;
}
