import { InputError } from "./errors.js";
import { didYouMean } from "./suggest.js";

/** Every key of an options type. The compiler sees to it that none is missing. */
export type Keys<Options> = Readonly<Record<keyof Options, true>>;

/** Refuses an option that would otherwise be dropped in silence. `user` is the function that was given it. */
export function checkKeys(user: string, options: object | undefined, known: object): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null) throw new InputError(`the options of ${user} must be an object`);
  for (const key in options) {
    if (Object.hasOwn(known, key)) continue;
    const names = Object.keys(known);
    throw new InputError(`${user} has no option "${key}"${didYouMean(key, names) || `; it has ${names.join(", ")}`}`);
  }
}
