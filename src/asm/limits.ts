/** docs/assembler.md states these. */
export const LIMITS = {
  errors: 50,
  /** Macros, repeats and includes inside one another. */
  nesting: 100,
  /** Parentheses and operators inside one another, and symbols defined in terms of one another. */
  expressionDepth: 500,
  /** Statements that macros, repeats and repeated includes produce. */
  expandedStatements: 2_000_000,
  expandedCharacters: 64 * 2 ** 20,
  /** Tokens that the C preprocessor's macros produce. */
  expandedTokens: 10_000_000,
  /** Steps spent on symbols whose value is not yet a number. */
  evaluationSteps: 50_000_000,
  /** Bytes of code and data, without `.bss`. */
  imageBytes: 256 * 2 ** 20,
  sectionBytes: 2 ** 32,
  sections: 10_000,
} as const;
