/** Turns a series of text screens into a stream of lines, as a teletype would have printed them. */

/** A row that is rewritten more often than this, such as a clock, is printed again only at the end. */
const MAX_REWRITES = 3;
/** When more rows than this are rewritten at once, it is a new page of text. */
const MAX_RESTLESS_ROWS = 2;

export class Transcript {
  /** The rows as they were last printed. */
  rows: string[] = [];
  rewrites: number[] = [];
  /** The row whose line has no newline yet. It is negative once that row has scrolled away. */
  open: number | undefined = undefined;
  wasCleared = false;
  /** Set if the screen is known to have scrolled, which equal lines would hide. */
  hasScrolled = false;
}

/** What to print so that the transcript has all of `rows`. */
export function advanceTranscript(transcript: Transcript, rows: readonly string[], isLast: boolean): string {
  if (rows.every((row) => row === "")) {
    transcript.wasCleared = true;
    return "";
  }
  scroll(transcript, scrollDistance(transcript, rows));
  const old = (index: number): string => transcript.rows[index] ?? "";
  const isPage = rows.filter((row, index) => !row.startsWith(old(index))).length > MAX_RESTLESS_ROWS;
  let text = "";
  rows.forEach((row, index) => {
    const before = old(index);
    if (row === before) return;
    if (index === transcript.open && row.startsWith(before)) text += row.slice(before.length);
    else if (before.startsWith(row))
      text += index === transcript.open && row ? "\b \b".repeat(before.length - row.length) : "";
    else {
      transcript.rewrites[index] = before === "" || isPage ? 0 : (transcript.rewrites[index] ?? 0) + 1;
      if (transcript.rewrites[index] > MAX_REWRITES && !isLast) return;
      text += newlines(transcript.open, index, rows) + row;
      transcript.open = index;
    }
    transcript.rows[index] = row;
  });
  return text;
}

export function endTranscript(transcript: Transcript): string {
  const isOpen = transcript.open !== undefined;
  transcript.open = undefined;
  return isOpen ? "\n" : "";
}

/** Ends the open line, and keeps one of the empty rows that follow it. */
function newlines(open: number | undefined, next: number, rows: readonly string[]): string {
  if (open === undefined) return "";
  return open >= 0 && next > open + 1 && rows[next - 1] === "" ? "\n\n" : "\n";
}

/** By how many rows the text has moved up: the distance at which the most of it is found again. */
function scrollDistance({ rows: old, wasCleared, hasScrolled }: Transcript, rows: readonly string[]): number {
  const found = (distance: number): number => {
    let count = 0;
    for (let index = distance; index < old.length; index++) {
      if (old[index] && rows.at(index - distance)?.startsWith(old[index])) count++;
    }
    return count;
  };
  let [best, most] = [0, found(0) - (hasScrolled ? 1.5 : 0)];
  for (let distance = 1; distance < old.length; distance++) {
    const count = found(distance);
    if (count > Math.max(most, 0)) [best, most] = [distance, count];
  }
  return most <= 0 && wasCleared ? old.length : best;
}

function scroll(transcript: Transcript, distance: number): void {
  transcript.rows.splice(0, distance);
  transcript.rewrites.splice(0, distance);
  if (transcript.open !== undefined) transcript.open -= distance;
  transcript.wasCleared = transcript.hasScrolled = false;
}
