/* exported startReport */
"use strict";

/**
 * @typedef {{symbol: string, items: number[], shifts: number[], gotos: number, reductions: number[][],
 *   accepts: boolean, conflicts: number[]}} State
 * @typedef {{terminals: string[], texts: string[], lists: number[][], states: State[]}} Automaton
 */

/** What the reader had open. It outlives the body, which an editor replaces on every edit. */
const view = { state: 0, filter: "", openRules: new Set() };

/**
 * Brings a report's body to life.
 * @param {HTMLElement} container
 */
function startReport(container) {
  const source = container.querySelector(".report-data");
  if (!source) return;
  const data = JSON.parse(source.textContent ?? "");
  startRules(container, data.cards);
  const explorer = container.querySelector(".explorer");
  if (explorer && data.automaton) startExplorer(container, explorer, data.automaton);
  scrollToStart(container.querySelector('.explorer + .scroll [data-state="0"]'));
}

/**
 * The corner of a large drawing is often empty.
 * @param {Element | null} state
 */
function scrollToStart(state) {
  const frame = state?.closest(".scroll");
  if (!state || !frame) return;
  const [inner, outer] = [state.getBoundingClientRect(), frame.getBoundingClientRect()];
  frame.scrollBy(inner.x - outer.x - (outer.width - inner.width) / 2, inner.y - outer.y - 20);
}

/**
 * @param {HTMLElement} container
 * @param {string[]} cards HTML that the server has escaped
 */
function startRules(container, cards) {
  const rules = [...container.querySelectorAll("details")];
  const nameOf = (/** @type {Element} */ rule) => rule.firstElementChild?.textContent ?? "";
  for (const rule of rules) {
    const fill = () => {
      view.openRules[rule.open ? "add" : "delete"](nameOf(rule));
      if (rule.open && rule.childElementCount === 1)
        rule.insertAdjacentHTML("beforeend", cards[Number(rule.dataset.card)]);
    };
    rule.addEventListener("toggle", fill);
    rule.open = view.openRules.has(nameOf(rule));
  }
  const filter = container.querySelector("input.filter");
  if (!(filter instanceof HTMLInputElement)) return;
  filter.value = view.filter;
  const narrow = () => {
    view.filter = filter.value;
    for (const rule of rules) rule.hidden = !nameOf(rule).toLowerCase().includes(view.filter.toLowerCase());
  };
  filter.addEventListener("input", narrow);
  narrow();
}

/**
 * An element. Text goes in as text, never as markup.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function make(tag, attributes = {}, children = []) {
  const isDrawn = ["svg", "g", "rect", "text", "path"].includes(tag);
  const element = isDrawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/**
 * One state at a time, with its neighbours and its row of the tables.
 * @param {HTMLElement} container
 * @param {Element} explorer
 * @param {Automaton} automaton
 */
function startExplorer(container, explorer, automaton) {
  const picker = document.createElement("input");
  Object.assign(picker, { type: "number", min: "0", max: String(automaton.states.length - 1) });
  const detail = make("div");
  const contested = automaton.states.flatMap((state, number) => (state.conflicts.length > 0 ? [number] : []));
  const shortcuts = contested
    .slice(0, 50)
    .map((number) => make("button", { "data-state": number, class: "conflict" }, [String(number)]));
  const label = make("label", {}, ["Look at state ", picker]);
  explorer.append(make("p", {}, [label, ...(shortcuts.length > 0 ? [" With conflicts: ", ...shortcuts] : [])]), detail);

  const show = (/** @type {number} */ number) => {
    view.state = automaton.states[number] ? number : 0;
    detail.replaceChildren(neighbourhood(automaton, view.state), tableRow(automaton, automaton.states[view.state]));
  };
  picker.addEventListener("input", () => show(Number(picker.value)));
  container.onclick = (event) => {
    const target = event.target instanceof Element ? event.target.closest("[data-state]") : null;
    if (!target) return;
    show(Number(target.getAttribute("data-state")));
    picker.value = String(view.state);
    explorer.scrollIntoView({ block: "nearest" });
  };
  show(view.state);
  picker.value = String(view.state);
}

/**
 * @param {Automaton} automaton
 * @param {State} state
 */
function successors(automaton, state) {
  return [state.gotos, ...state.shifts].flatMap((list) => automaton.lists[list]);
}

/**
 * Three columns: the states that lead here, this one, and those that it leads to.
 * @param {Automaton} automaton
 * @param {number} number
 */
function neighbourhood(automaton, number) {
  const [mostNeighbours, lineHeight, columnGap] = [12, 16, 130];
  const leadsHere = automaton.lists.map((list) => list.includes(number));
  const earlier = automaton.states.flatMap((state, from) =>
    [state.gotos, ...state.shifts].some((list) => leadsHere[list]) ? [from] : [],
  );
  const drawing = make("svg", { class: "automaton", role: "img" });
  let [left, height] = [2, 0];
  const columns = [earlier, [number], successors(automaton, automaton.states[number])].map((numbers, column) => {
    let top = 2;
    const boxes = numbers.slice(0, mostNeighbours).map((own) => {
      const items = automaton.states[own].items.map((item) => automaton.texts[item]);
      const most = column === 1 ? 30 : 2;
      const lines = [
        `State ${own}`,
        ...items.slice(0, most),
        ...(items.length > most ? [`… ${items.length - most} more`] : []),
      ];
      const box = { own, lines, left, top, width: 0, height: lineHeight * lines.length + 12 };
      top += box.height + 10;
      return box;
    });
    const width = 16 + 8 * Math.max(0, ...boxes.flatMap((box) => box.lines.map((line) => line.length)));
    if (numbers.length > mostNeighbours)
      drawing.append(make("text", { x: left, y: top + 10 }, [`and ${numbers.length - mostNeighbours} more`]));
    for (const box of boxes) {
      box.width = width;
      const frame = make("rect", { x: box.left, y: box.top, width, height: box.height, rx: 4 });
      const lines = box.lines.map((line, row) =>
        make("text", { x: box.left + 8, y: box.top + 2 + lineHeight * (row + 1) }, [line]),
      );
      const kind = automaton.states[box.own].conflicts.length > 0 ? "state conflict" : "state";
      drawing.append(make("g", { class: kind, "data-state": box.own }, [frame, ...lines]));
    }
    [left, height] = [left + (boxes.length > 0 ? width + columnGap : 0), Math.max(height, top + 20)];
    return boxes;
  });
  const [centre] = columns[1];
  for (const [from, to] of [...columns[0].map((box) => [box, centre]), ...columns[2].map((box) => [centre, box])]) {
    const [x1, y1, x2, y2] = [from.left + from.width, from.top + 20, to.left, to.top + 20];
    drawing.prepend(
      make("path", {
        class: "arrow",
        d: `M${x1} ${y1}C${x1 + 40} ${y1} ${x1 + 10} ${y2} ${x1 + 50} ${y2}H${x2}m-7 -4l7 4l-7 4`,
      }),
    );
    drawing.append(
      make("text", { class: "label", x: x2 - 50, y: y2 - 5 }, [automaton.states[to.own].symbol.slice(0, 12)]),
    );
  }
  drawing.setAttribute("width", String(left - columnGap + 4));
  drawing.setAttribute("height", String(height));
  return make("div", { class: "scroll" }, [drawing]);
}

/**
 * @param {Automaton} automaton
 * @param {State} state
 */
function tableRow(automaton, state) {
  const contested = new Set(state.conflicts.map((terminal) => automaton.terminals[terminal]));
  const mark = (/** @type {string} */ symbol) => (contested.has(symbol) ? "conflict" : "");
  const move = (/** @type {number} */ target) => {
    const { symbol } = automaton.states[target];
    return make("button", { "data-state": target, class: mark(symbol) }, [`${symbol} ⇒ ${target}`]);
  };
  const lookahead = (/** @type {number} */ terminal) =>
    make("span", { class: mark(automaton.terminals[terminal]) }, [`${automaton.terminals[terminal]} `]);
  /** @type {[string, Element[]][]} */
  const rows = [
    ["accept", state.accepts ? [lookahead(0)] : []],
    ["shift", state.shifts.flatMap((list) => automaton.lists[list]).map(move)],
  ];
  for (const [text, list] of state.reductions)
    rows.push([`reduce ${automaton.texts[text]}`, automaton.lists[list].map(lookahead)]);
  rows.push(["go to", automaton.lists[state.gotos].map(move)]);
  const filled = rows.filter(([, cells]) => cells.length > 0);
  return make(
    "table",
    {},
    filled.map(([title, cells]) => make("tr", {}, [make("td", {}, [title]), make("td", {}, cells)])),
  );
}
