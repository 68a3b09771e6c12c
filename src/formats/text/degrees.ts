/** Longitudes and latitudes with their hemisphere in the cell: `70.5W`, `N 12.3` or `70°30'15" W`. */
const NUMBER = String.raw`(\d{1,3}(?:[.,]\d+)?)`;
const LETTERED = /^([NSEW])\s?(\d.*)$|^(\d.*?)\s?([NSEW])$/i;
const ANGLE = new RegExp(
  String.raw`^${NUMBER}(?:(?:\s?[°º]\s?|\s)${NUMBER}(?:(?:\s?['′’]\s?|\s)${NUMBER}\s?(?:["″”]|'')?|\s?['′’])?|\s?[°º])?$`,
);

/** West and south are negative. Nothing where the cell is no such angle. */
export function parseDegrees(cell: string): { degrees: number; axis: 'x' | 'y' } | undefined {
  const match = cell.length < 64 && LETTERED.exec(cell);
  const angle = match && ANGLE.exec(match[2] ?? match[3]);
  if (!angle) return undefined;
  const texts = angle.slice(1).filter(Boolean);
  const parts = texts.map((text) => Number(text.replace(',', '.')));
  if (texts.slice(0, -1).some((text) => /\D/.test(text)) || parts.slice(1).some((part) => part > 60))
    return undefined;
  const size = parts.reduce((sum, part, k) => sum + part / 60 ** k, 0);
  const letter = (match[1] ?? match[4]).toUpperCase();
  const axis = 'EW'.includes(letter) ? 'x' : 'y';
  if (size > (axis === 'x' ? 360 : 90)) return undefined;
  return { degrees: 'WS'.includes(letter) ? 0 - size : size, axis };
}

/** A header may name a column `N1` or `10W`, so only a fraction or a degree sign shows that a cell holds data. */
export const isPlainlyDegrees = (cell: string) =>
  /[.,°º]/.test(cell) && /[NSEW]/.test(cell) && parseDegrees(cell) !== undefined;
