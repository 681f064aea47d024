// The least contrast of any text on the page, as WCAG 2 defines it.
(() => {
  const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  const linear = (c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);

  /** The luminance after `colour` is painted over what the canvas holds. */
  function paint(colour) {
    canvas.fillStyle = colour;
    canvas.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((c) => linear(c / 255));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  }

  function paintBackground(element) {
    if (element.parentElement) paintBackground(element.parentElement);
    return paint(getComputedStyle(element).backgroundColor);
  }

  function contrast(element) {
    const sides = [paintBackground(element), paint(getComputedStyle(element).color)];
    return (Math.max(...sides) + 0.05) / (Math.min(...sides) + 0.05);
  }

  const hasText = (element) => [...element.childNodes].some((node) => node.data?.trim());
  return Math.min(...[...document.body.querySelectorAll("*")].filter(hasText).map(contrast));
})();
