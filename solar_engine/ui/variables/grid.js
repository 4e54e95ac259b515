// The grid of variables. Python searches, and sends the rows to show with each cell's choices.
// Users' text only ever goes into textContent and attributes.
const SEARCH_DELAY = 200; // ms
const NEAR_THE_END = 300; // px
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const grids = new WeakMap(); // Streamlit calls the export again whenever the data change

export default function (component) {
  const root = component.parentElement;
  if (!grids.has(root)) grids.set(root, new Grid(root, component.data.search));
  grids.get(root).update(component);
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

class Grid {
  // The ticked variables are those in `toggled`, or with `isAll`, all found ones that are not.
  isAll = false;
  toggled = new Set();

  constructor(root, search) {
    this.root = root;
    this.find = (selector) => root.querySelector(selector);
    this.menu = this.find("[popover]");
    const [box, scroller] = [this.find("[type=search]"), this.find(".scroller")];
    box.value = search;
    box.oninput = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.ask(box.value, 0), SEARCH_DELAY);
    };
    scroller.onscroll = () => {
      const { rows, nFound, search } = this.data;
      const below = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight;
      if (below < NEAR_THE_END && rows.length < nFound) this.ask(search, rows.length);
    };
    this.find("thead input").onchange = (event) => this.tickAll(event.target.checked);
    this.find(".add").onclick = () => this.edit({ field: "formula", names: [] });
    this.find("table").onkeydown = (event) => this.moveInGrid(event);
    this.menu.onkeydown = (event) => this.moveInMenu(event);
    this.menu.ontoggle = ({ newState }) => newState === "closed" && this.closed();
    root.addEventListener("keydown", (event) => event.altKey || event.stopPropagation());
  }

  update({ data, setStateValue, setTriggerValue }) {
    const [earlier, text] = [this.data, JSON.stringify(data)];
    Object.assign(this, { data, setStateValue, setTriggerValue });
    if (text === this.drawn) return;
    this.drawn = text;
    if (earlier?.search !== data.search) {
      this.find(".scroller").scrollTop = 0;
      if (this.isAll) this.tickAll(false); // it meant those that the last search found
    }
    const focused = this.root.activeElement?.dataset.place;
    this.find("tbody").replaceChildren(...data.rows.map((row) => this.row(row)));
    this.showTicks();
    this.rove(this.at(focused ?? this.place) ?? this.find("thead input"));
    this.at(focused)?.focus({ preventScroll: true });
  }

  ask(search, nSeen) {
    const view = JSON.stringify([search, nSeen]);
    if (view !== this.asked) this.setStateValue("view", { search, nSeen });
    this.asked = view;
  }

  edit(change) {
    this.setTriggerValue("edit", { isAll: false, ...change });
  }

  row({ name, label, formula, bars, values, missing, isLeftOut, cells }) {
    const tick = element("input", { type: "checkbox", ariaLabel: `Tick ${name}`, tabIndex: -1 });
    tick.dataset.place = `tick ${name}`;
    tick.onchange = () => {
      this.toggled.delete(name) || this.toggled.add(name);
      this.showTicks();
    };
    const highest = Math.max(...bars);
    const height = (bar) => `height: ${bar ? Math.max(6, (100 * bar) / highest) : 0}%`;
    const picture = bars.map((bar) => element("i", { style: height(bar) }));
    return element(
      "tr",
      { className: isLeftOut ? "is-left-out" : "" },
      element("td", {}, tick),
      element("th", { scope: "row", title: name }, name, label && element("small", { title: label }, label), formula && element("small", {}, this.cell(name, formula))),
      element("td", {}, element("div", { className: "picture" }, ...picture)),
      element("td", { title: values }, values),
      element("td", { className: "missing" }, missing),
      ...cells.map((cell) => element("td", {}, cell && this.cell(name, cell))),
    );
  }

  cell(name, { field, title, text, isSet, options }) {
    const button = element("button", { type: "button", title: text, tabIndex: -1 }, text);
    button.ariaLabel = `${title} of ${name}: ${text}`;
    button.ariaHasPopup = options ? "menu" : "dialog";
    button.className = isSet ? "is-set" : "";
    button.dataset.place = `${field} ${name}`;
    const send = (choice) => this.edit({ field, names: [name], ...choice });
    button.onclick = () => (options ? this.open(button, options, send) : send({}));
    return button;
  }

  tickAll(isAll) {
    Object.assign(this, { isAll, toggled: new Set() });
    this.showTicks();
  }

  showTicks() {
    const { rows, nFound, count, bulk } = this.data;
    const ticks = this.find("tbody").querySelectorAll("input");
    ticks.forEach((tick, i) => (tick.checked = this.isAll !== this.toggled.has(rows[i].name)));
    const nTicked = this.isAll ? nFound - this.toggled.size : this.toggled.size;
    this.find("thead input").checked = this.isAll;
    this.find(".count").textContent = nTicked ? `${nTicked.toLocaleString("en")} ticked:` : count;
    const buttons = bulk.map(({ field, title, options }) => {
      const button = element("button", { type: "button", ariaHasPopup: "menu" }, title);
      button.ariaLabel = `${title} of the ticked variables`;
      button.dataset.place = field;
      button.onclick = () =>
        this.open(button, options, (choice) => {
          this.edit({ field, names: [...this.toggled], isAll: this.isAll, ...choice });
          this.tickAll(false);
        });
      return button;
    });
    this.find(".bulk").replaceChildren(...(nTicked ? buttons : []));
  }

  open(button, options, send) {
    const items = options.map(({ value, text, about, isOn }) => {
      const item = element("button", { type: "button", tabIndex: -1 }, text, about && element("small", {}, about));
      Object.assign(item, { role: "menuitemcheckbox", ariaChecked: String(isOn) });
      item.onclick = () => {
        this.menu.hidePopover();
        this.closed();
        send({ value, wasOn: isOn });
      };
      return item;
    });
    this.menu.replaceChildren(...items);
    this.menu.ariaLabel = button.ariaLabel;
    this.menu.showPopover();
    const [{ left, top, bottom }, { offsetWidth, offsetHeight }] = [button.getBoundingClientRect(), this.menu];
    const y = bottom + offsetHeight < innerHeight ? bottom : Math.max(0, top - offsetHeight);
    this.menu.style.cssText = `top: ${y}px; left: ${Math.max(0, Math.min(left, innerWidth - offsetWidth - 8))}px`;
    this.opener = button.dataset.place;
    this.rove(button);
    (items.find((item) => item.ariaChecked === "true") ?? items[0]).focus();
  }

  closed() {
    const isLost = [document.body, null].includes(document.activeElement);
    if (isLost || this.menu.contains(this.root.activeElement)) this.at(this.opener)?.focus();
  }

  at(place) {
    return [...this.root.querySelectorAll("[data-place]")].find((x) => x.dataset.place === place);
  }

  // The grid is one stop for the Tab key, and the arrows move within it.
  rove(control) {
    if (!control.closest("table")) return;
    this.find("table").querySelectorAll("button, input").forEach((x) => (x.tabIndex = -1));
    control.tabIndex = 0;
    this.place = control.dataset.place;
  }

  moveInGrid(event) {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const [[down, right], cell] = [ARROWS[event.key], event.target.closest("td, th")];
    let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
    let next;
    while ((next = this.find("table").rows[(row += down)]?.cells[(column += right)])) {
      const control = next.querySelector("button, input");
      if (!control) continue;
      this.rove(control);
      return control.focus();
    }
  }

  moveInMenu(event) {
    const [items, down] = [[...this.menu.children], ARROWS[event.key]?.[0]];
    const place = items.indexOf(event.target);
    const later = [...items.slice(place + 1), ...items.slice(0, place + 1)];
    const startsSo = (item) => item.textContent.toLowerCase().startsWith(event.key.toLowerCase());
    if (event.key === "Tab") this.menu.hidePopover();
    else if (down) items.at((place + down) % items.length).focus();
    else if (event.key.length === 1 && event.key !== " ") later.find(startsSo)?.focus();
    else return;
    event.preventDefault();
  }
}
