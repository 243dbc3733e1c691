export const byId = id => document.getElementById(id);

/** Makes an element. Children that are strings become text, never markup. */
export function element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        made.setAttribute(name, value);
    }
    made.append(...children.flat().filter(child => child != null && child !== false));
    return made;
}

/** Gives an element new children and touches only what differs, so that focus, selected text and clicks survive. */
export function show(parent, ...children) {
    patchChildren(parent, element('div', {}, ...children));
}

function patchChildren(shown, wanted) {
    const children = [...wanted.childNodes];
    let old = shown.firstChild;
    for (const child of children) {
        const next = old?.nextSibling;
        if (old) {
            patch(old, child);
        } else {
            shown.append(child);
        }
        old = next;
    }
    while (shown.childNodes.length > children.length) {
        shown.lastChild.remove();
    }
}

function patch(shown, wanted) {
    if (shown.isEqualNode(wanted)) {
        return;
    }
    if (shown.nodeType === Node.ELEMENT_NODE && shown.cloneNode().isEqualNode(wanted.cloneNode())) {
        patchChildren(shown, wanted);
    } else {
        shown.replaceWith(wanted);
    }
}

/** A device's name, which selects it when pressed. */
export const nameButton = (view, address) =>
    element('button', { class: 'name', 'data-address': address }, view.byAddress.get(address)?.name ?? address);

/** A colour of the style sheet, for a canvas. */
export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const fontFamily = () => getComputedStyle(document.body).fontFamily;
