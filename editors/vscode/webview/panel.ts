// Runs in the report's webview: shows what the extension sends, and tells it of typing and clicks.
import type { FromWebview, ToWebview } from "../src/messages";

/** Defined by the report's own script, which comes from the server. */
declare function startReport(container: HTMLElement): void;

const extension = acquireVsCodeApi();
const form = element("#panel-form", HTMLFormElement);
const input = element("#panel-form textarea", HTMLTextAreaElement);
const parser = element("#panel-form select", HTMLSelectElement);
const refusal = element("#panel-refusal", HTMLElement);
const output = element("#panel-output", HTMLElement);
const report = element("#panel-report", HTMLElement);
let shownBody: string | undefined;

function element<Type extends Element>(selector: string, type: new () => Type): Type {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}`);
  return found;
}

function post(message: FromWebview): void {
  extension.postMessage(message);
}

function showReport(body: string): void {
  if (body === shownBody) return;
  shownBody = body;
  const scrollers = (): Element[] => [document.documentElement, ...Array.from(report.querySelectorAll(".scroll"))];
  const positions = scrollers().map(({ scrollLeft, scrollTop }) => ({ left: scrollLeft, top: scrollTop }));
  report.innerHTML = body;
  startReport(report);
  // The rules that were open are filled in by events, which run first.
  setTimeout(() => {
    scrollers().forEach((scroller, index) => {
      scroller.scrollTo(positions[index]);
    });
  });
}

function showParse(html: string, reason = ""): void {
  // An answer can arrive after the box has been emptied.
  const hasInput = input.value !== "";
  output.innerHTML = hasInput ? html : "";
  refusal.textContent = hasInput ? reason : "";
}

window.addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  switch (data.kind) {
    case "report":
      showReport(data.body);
      break;
    case "parsed":
      showParse(data.html);
      break;
    case "refused":
      showParse("", data.reason);
      break;
  }
});

form.addEventListener("input", () => {
  const show = new FormData(form).getAll("show").filter((view) => typeof view === "string");
  post({ kind: "parse", query: { input: input.value, parser: parser.value, show } });
  if (input.value === "") showParse("");
});

document.addEventListener("click", ({ target }) => {
  const place = target instanceof Element ? target.closest("[data-line]") : null;
  if (!place) return;
  const coordinate = (name: string): number => Number(place.getAttribute(name));
  post({ kind: "reveal", line: coordinate("data-line"), character: coordinate("data-character") });
});

post({ kind: "ready" });
