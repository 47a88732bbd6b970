/** Bad input from the user: an option, a file or its contents. The message names the cause; the exit status is 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** The guest needs something that real hardware has and Lookaside lacks. It stops the run with exit status 5. */
export class UnsupportedError extends Error {
  override readonly name: string = "UnsupportedError";
}
