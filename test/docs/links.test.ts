import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const ROOT = join(import.meta.dirname, "../..");
const pages = [".", "docs"].flatMap((folder) => readdirSync(join(ROOT, folder)).map((name) => join(folder, name)));
const prose = (path: string) => readFileSync(path, "utf8").replace(/^```[^]*?^```/gm, "");

/** As GitHub names the headings. */
function anchors(path: string): string[] {
  const headings = prose(path).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test.each(pages.filter((page) => page.endsWith(".md")))("the links of %s lead somewhere", (page) => {
  const path = join(ROOT, page);
  const links =
    prose(path)
      .replace(/`[^`]*`/g, "")
      .match(/(?<=\]\()(?!\w+:)[^)]+/g) ?? [];
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(target) || (anchor !== undefined && !anchors(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});
