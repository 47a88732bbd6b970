/** Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function editDistance(first: string, second: string): number {
  const rows = [Array.from({ length: second.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= first.length; row++) {
    rows.push([row]);
    for (let column = 1; column <= second.length; column++) {
      const changed = rows[row - 1][column - 1] + (first[row - 1] === second[column - 1] ? 0 : 1);
      const swapped =
        row > 1 && column > 1 && first[row - 1] === second[column - 2] && first[row - 2] === second[column - 1];
      const bySwap = swapped ? rows[row - 2][column - 2] + 1 : Infinity;
      rows[row].push(Math.min(changed, bySwap, rows[row - 1][column] + 1, rows[row][column - 1] + 1));
    }
  }
  return rows[first.length][second.length];
}

/** The end of a message about an unknown word: `; did you mean X?`, or nothing if no known word is close. */
export function didYouMean(word: string, known: Iterable<string>): string {
  if (word.length > 64) return "";
  let best: string | undefined;
  let bestDistance = word.length > 5 ? 3 : 2;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined ? "" : `; did you mean ${best}?`;
}
