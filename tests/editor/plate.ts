/** A 100 by 50 mm rectangle with a round hole of 20 mm. */
export const PLATE_SVG =
  `<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">
  <path fill-rule="evenodd" d="M0 0H100V50H0Z M40 25a10 10 0 1 0 20 0a10 10 0 1 0 -20 0Z"/>
  <text x="4" y="10">Part 7</text>
</svg>`;

/** A slot with round ends, 6 by 26 mm. */
export const SLOT_SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="6mm" height="26mm" viewBox="0 0 6 26">
  <rect width="6" height="26" rx="3"/>
</svg>`;
