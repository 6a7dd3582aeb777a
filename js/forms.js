// Reading and setting form controls the way a person changes them.

/**
 * The buttons of a radio button's group: the same name, in the same form and tree.
 * @param {HTMLInputElement} radio
 */
function radioGroup(radio) {
  if (!radio.name) return [radio];
  const inputs = /** @type {NodeListOf<HTMLInputElement>} */ (queryIn(radio.getRootNode(), "input"));
  return filter(inputs, (other) => other.type === "radio" && other.name === radio.name && other.form === radio.form);
}

/** @param {Element} element */
function controlKind(element) {
  const { localName, type, multiple, isContentEditable } = /** @type {HTMLInputElement} */ (element);
  if (localName === "input") return type === "checkbox" || type === "radio" || type === "file" ? type : "text";
  if (localName === "select") return multiple ? "multiple" : "select";
  if (localName === "textarea") return "text";
  if (isContentEditable) return "editable";
  return "value" in element ? "other" : "none";
}

/** @param {any} element */
function readValue(element) {
  switch (controlKind(element)) {
    case "checkbox":
      return element.checked;
    case "radio":
      return first(radioGroup(element), (radio) => radio.checked)?.value;
    case "multiple":
      return map(/** @type {HTMLSelectElement} */ (element).selectedOptions, (option) => option.value);
    case "editable":
      return element.textContent ? element.innerText : "";
    default:
      return element.value;
  }
}

/**
 * A checked change: the control that gets the focus, and what is then done to it.
 * @typedef {{control: HTMLElement, apply: () => void}} Change
 */

/** @type {Record<string, (element: any, value: unknown) => Change>} */
const changes = {
  checkbox(box, value) {
    if (typeof value !== "boolean") throw new Problem("wrongType", box, "true or false");
    return toggle(box, value);
  },

  radio(radio, value) {
    if (value === true) return toggle(radio, true);
    const group = radioGroup(radio);
    const wanted = asText(radio, value);
    const twins = filter(group, (other) => other.value === wanted);
    if (!twins.length) throw new Problem("noOption", radio, wanted, map(group, (other) => native.quote(other.value)));
    const button = first(twins, isVisible) ?? twins[0];
    if (!isVisible(button)) throw new Problem("optionHidden", radio, wanted);
    if (disabledBy(button)) throw new Problem("optionDisabled", radio, wanted);
    return toggle(button, true);
  },

  select: (select, value) => choose(select, [asText(select, value)]),

  multiple(select, value) {
    const values = native.isArray(value) ? value : value === null ? [] : [value];
    return choose(select, map(values, (item) => asText(select, item)));
  },

  text(field, value) {
    const text = asText(field, value);
    if (requireUsable(field) && field.readOnly) throw new Problem("readOnly", field, text);
    if (field.localName === "input") requireAccepted(field, text);
    return {
      control: field,
      apply() {
        // React watches the element's own value property, and takes a write through it for its own.
        const prototype = field.localName === "input" ? HTMLInputElement.prototype : HTMLTextAreaElement.prototype;
        native.apply(/** @type {Function} */ (native.descriptor(prototype, "value")?.set), field, [text]);
        announce(field, new native.InputEvent("input", { bubbles: true, composed: true, inputType: "insertText", data: text }));
      },
    };
  },

  editable(element, value) {
    const text = asText(element, value);
    requireUsable(element);
    return {
      control: editingHost(element),
      apply() {
        document.getSelection()?.selectAllChildren(element);
        // Editors keep a model of the selection, and many apply the input themselves.
        fire(document, new native.Event("selectionchange"));
        const inputType = text ? "insertText" : "deleteContentBackward";
        const init = { bubbles: true, composed: true, cancelable: true, inputType, data: text || null };
        if (fire(element, new native.InputEvent("beforeinput", init))) document.execCommand(text ? "insertText" : "delete", false, text);
      },
    };
  },

  other(element, value) {
    if (requireUsable(element) && element.readOnly) throw new Problem("readOnly", element, native.text(value));
    return {
      control: element,
      apply() {
        element.value = value;
        announce(element);
      },
    };
  },

  file(input) {
    throw new Problem("fileInput", input);
  },

  none(element) {
    throw new Problem("notControl", element);
  },
};

/**
 * @param {Element} control
 * @param {unknown} value
 */
function asText(control, value) {
  if (value !== null && typeof value === "object") throw new Problem("wrongType", control, "a string or a number");
  return value === null ? "" : native.text(value);
}

/**
 * Tries the text on a twin of the field, since a field drops or alters what it cannot hold.
 * @param {HTMLInputElement} field
 * @param {string} text
 */
function requireAccepted(field, text) {
  const twin = /** @type {HTMLInputElement} */ (document.createElementNS("http://www.w3.org/1999/xhtml", "input"));
  for (const name of ["type", "min", "max", "step", "value"]) {
    const value = field.getAttribute(name);
    if (value !== null) twin.setAttribute(name, value);
  }
  twin.value = text;
  const held = twin.value;
  if (held === text) return;
  switch (twin.type) {
    case "range":
      if (trim(text) && +held === +text) return;
      break;
    case "color":
      if (held === text.toLowerCase() || (held !== "#000000" && held) || /^(black|#000)$/i.test(text)) return;
      break;
    case "datetime-local":
      if (held) return;
      break;
    case "email":
    case "url":
      if (held === trim(text)) return;
  }
  throw new Problem("rejected", field, text, [twin.type, held]);
}

/**
 * Frameworks listen for the click on a box or button, and the browser adds input and change.
 * @param {HTMLInputElement} input
 * @param {boolean} checked
 * @returns {Change}
 */
function toggle(input, checked) {
  requireUsable(input);
  return {
    control: input,
    apply() {
      if (input.checked !== checked) fire(input, new native.PointerEvent("click", { bubbles: true, composed: true, cancelable: true, view: window }));
    },
  };
}

/**
 * @param {HTMLSelectElement} select
 * @param {string[]} values
 * @returns {Change}
 */
function choose(select, values) {
  requireUsable(select);
  const chosen = map(values, (value) => {
    const twins = filter(select.options, (option) => option.value === value);
    if (!twins.length) throw new Problem("noOption", select, value, map(select.options, describeOption));
    const option = first(twins, (twin) => !twin.matches(":disabled"));
    if (!option) throw new Problem("optionDisabled", select, value);
    return option;
  });
  return {
    control: select,
    apply() {
      select.selectedIndex = -1;
      for (const option of chosen) option.selected = true;
      announce(select);
    },
  };
}

/** @param {HTMLOptionElement} option */
function describeOption(option) {
  return native.quote(option.value) + (option.label === option.value ? "" : ` (${clip(option.label, 40)})`);
}

/**
 * @param {Element} control
 * @param {Event} [input]
 */
function announce(control, input = new native.Event("input", { bubbles: true, composed: true })) {
  fire(control, input);
  fire(control, new native.Event("change", { bubbles: true }));
}

/** @param {Element} element inside something editable */
function editingHost(element) {
  return /** @type {HTMLElement} */ (closest(element, (e) => !(/** @type {HTMLElement | null} */ (renderedParent(e))?.isContentEditable)));
}

/**
 * Like findOne, but the buttons of one radio group are one control.
 * @param {Selector} selector
 */
function findControl(selector) {
  return findOne(selector, (found) => {
    const group = controlKind(found[0]) === "radio" ? radioGroup(/** @type {HTMLInputElement} */ (found[0])) : [];
    return !first(found, (element) => !includes(group, element));
  });
}

/**
 * @param {Element} element
 * @param {unknown} value
 */
function plannedChange(element, value) {
  return changes[controlKind(element)](element, value);
}

/**
 * Checks that a value can be set, and gives the function that sets it.
 * @param {Element} element
 * @param {unknown} value
 */
function valueWriter(element, value) {
  const { control, apply } = plannedChange(element, value);
  return () => {
    control.focus({ preventScroll: true });
    apply();
    control.blur();
  };
}

/**
 * How a person would set a value: by a click, by typing, with the browser's own picker, or not at all.
 * @param {Element} element
 * @param {unknown} value
 */
function wayToSet(element, value) {
  const { type, checked } = /** @type {HTMLInputElement} */ (plannedChange(element, value).control);
  const kind = controlKind(element);
  if (kind === "checkbox" || kind === "radio") return { way: checked === (kind === "radio" || value) ? "none" : "click" };
  const typed = kind === "editable" || (kind === "text" && /^(text|textarea|search|email|url|tel|password|number)$/.test(type));
  if (!typed) return { way: "pick" };
  const text = asText(element, value);
  const { maxLength } = /** @type {HTMLInputElement} */ (element);
  if (maxLength >= 0 && text.length > maxLength && type !== "number") throw new Problem("rejected", element, text, ["maxlength", text.slice(0, maxLength)]);
  return { way: "type", text };
}
