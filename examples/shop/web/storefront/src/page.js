import { formatPrice } from "@shop/price-format";

/** @param {{ name: string, cents: number }[]} products */
export function page(products) {
  const items = products.map(({ name, cents }) => `<li>${name.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}: ${formatPrice(cents)}</li>`);
  return `<!doctype html><meta charset="utf-8"><title>Shop</title><ul>${items.join("")}</ul>\n`;
}
