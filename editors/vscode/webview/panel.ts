// Runs in the report's webview: shows what the extension sends, and tells it of typing and clicks.
import type { FromWebview, ToWebview } from "../src/messages";

/** Defined by the report's own script, which comes from the server. */
declare function startReport(container: HTMLElement): void;

const extension = acquireVsCodeApi();
const form = element("#panel-form", HTMLFormElement);
const input = element("#panel-form textarea", HTMLTextAreaElement);
const parser = element("#panel-form select", HTMLSelectElement);
const verdict = element("#panel-verdict", HTMLElement);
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
  const { scrollX, scrollY } = window;
  report.innerHTML = body;
  startReport(report);
  window.scrollTo(scrollX, scrollY);
}

function showParse(outcome: "accepted" | "rejected" | "refused", text: string, html: string): void {
  // An answer can arrive after the box has been emptied.
  const hasInput = input.value !== "";
  verdict.dataset.outcome = outcome;
  verdict.textContent = hasInput ? text : "";
  output.innerHTML = hasInput ? html : "";
}

window.addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  switch (data.kind) {
    case "report":
      showReport(data.body);
      break;
    case "parsed":
      if (data.result.accepted) showParse("accepted", "Accepted", data.result.output);
      else showParse("rejected", "Rejected", data.result.output);
      break;
    case "refused":
      showParse("refused", data.reason, "");
      break;
  }
});

form.addEventListener("input", () => {
  const show = new FormData(form).getAll("show").filter((view) => typeof view === "string");
  post({ kind: "parse", query: { input: input.value, parser: parser.value, show } });
  if (input.value === "") showParse("refused", "", "");
});

document.addEventListener("click", ({ target }) => {
  const place = target instanceof Element ? target.closest("[data-line]") : null;
  if (!place) return;
  const coordinate = (name: string): number => Number(place.getAttribute(name));
  post({ kind: "reveal", line: coordinate("data-line"), character: coordinate("data-character") });
});

post({ kind: "ready" });
