type Attributes = Record<string, string | number>;

/** Creates an SVG element. String children become text, and never markup. */
export function svg(tag: string, attributes: Attributes, ...children: (Element | string)[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function picture(name: string, title: string, viewBox: string, children: Element[]): SVGElement {
  return svg('svg', { class: `geos-${name}`, viewBox, role: 'img', 'aria-label': title }, ...children);
}
