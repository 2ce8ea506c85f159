// Colours for the languages. These are no parsers: the compilers alone say what is wrong.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Language } from "../engine/protocol";

interface Syntax {
  /** What opens and closes a comment that may have several lines. */
  brackets: [string, string][];
  nests?: boolean;
  lineComment?: string;
  /** Tried in order. */
  tokens: [RegExp, string | null][];
}

function words(list: string, flags = ""): RegExp {
  return new RegExp(`^(?:${list.trim().replaceAll("?", "\\?").split(/\s+/).join("|")})(?![\\w?!])`, flags);
}

const NUMBER: [RegExp, string] = [/^(?:\$[\da-f]+|0x[\da-f]+|\d+(?:\.\d+)?(?:e[-+]?\d+)?)/i, "number"];

const PASCAL_WORDS = `and array begin case const div do downto else end exports external file for forward function goto
  if implementation in interface label mod not of or otherwise packed procedure program record repeat set shl shr task
  then to type unit until uses var while with xor`;
const PASCAL_TYPES = "boolean byte cardinal char double int64 integer longint qword real single string text word";
const BLOCK_WORDS = "block var fun skip assign read print if while label goto";
const BLOCK_OPERATORS = `plus1 minus1 plus minus times quotient remainder negate equal? less? greater? zero? positive?
  negative?`;

const PCODE: Syntax = {
  brackets: [],
  lineComment: ";",
  tokens: [
    [/^"(?:\\.|[^"\\])*"?|^'(?:\\.[\da-f]*|[^'\\])'/i, "string"],
    [/^[\w.@$]+:/, "labelName"],
    [/^\.[a-z]+/i, "typeName"],
    NUMBER,
    [/^[a-z]\w*/i, "operation"],
  ],
};

const HAIFA: Syntax = { brackets: [["/*", "*/"]], tokens: PCODE.tokens };

const SYNTAX: Record<Language, Syntax> = {
  pascal: {
    brackets: [
      ["{", "}"],
      ["(*", "*)"],
    ],
    lineComment: "//",
    tokens: [
      [/^'[^']*'?|^#\d+/, "string"],
      [words(PASCAL_WORDS, "i"), "keyword"],
      [words(PASCAL_TYPES, "i"), "typeName"],
      [words("true false nil", "i"), "number"],
      NUMBER,
      [/^\w+/, null],
    ],
  },
  pcode: PCODE,
  namur: PCODE,
  "haifa-c": HAIFA,
  "haifa-pascal": HAIFA,
  madrid: { brackets: [["{", "}"]], lineComment: "\\\\", tokens: PCODE.tokens },
  blk: {
    brackets: [],
    lineComment: ";",
    tokens: [[words(BLOCK_WORDS), "keyword"], [words(BLOCK_OPERATORS), "typeName"], NUMBER, [/^[\w?!-]+/, null]],
  },
  miam: {
    brackets: [["{{", "}}"]],
    nests: true,
    tokens: [[words("INT0 ANS LAB KEY PTR"), "typeName"], [/^L\d+/, "labelName"], NUMBER, [/^\w+/, "operation"]],
  },
};

function language({ brackets, nests, lineComment, tokens }: Syntax): Extension {
  return StreamLanguage.define<{ comment: [string, string] | undefined; depth: number }>({
    startState: () => ({ comment: undefined, depth: 0 }),
    languageData: { commentTokens: { line: lineComment } },
    token(stream, state) {
      if (state.comment) {
        if (stream.match(state.comment[1])) state.depth -= 1;
        else if (nests && stream.match(state.comment[0])) state.depth += 1;
        else stream.next();
        if (state.depth === 0) state.comment = undefined;
        return "comment";
      }
      if (stream.eatSpace()) return null;
      state.comment = brackets.find(([open]) => stream.match(open));
      state.depth = 1;
      if (state.comment) return "comment";
      if (lineComment && stream.match(lineComment)) {
        stream.skipToEnd();
        return "comment";
      }
      const found = tokens.find(([pattern]) => stream.match(pattern));
      if (!found) stream.next();
      if (found?.[1] !== "operation") return found?.[1] ?? null;
      // A word is a mnemonic if it begins its instruction.
      return /(?:^|[:;}])\s*$/.test(stream.string.slice(Math.max(0, stream.start - 80), stream.start))
        ? "keyword"
        : null;
    },
  });
}

const COLOURS = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: "keyword" },
    { tag: tags.typeName, class: "type" },
    { tag: tags.labelName, class: "label" },
    { tag: tags.number, class: "number" },
    { tag: tags.string, class: "string" },
    { tag: tags.comment, class: "comment" },
  ]),
);

/** An editor that is given the one that it has need not colour its text again. */
const made = new Map<Language, Extension>();

export function syntax(name: Language): Extension {
  const extension = made.get(name) ?? [language(SYNTAX[name]), COLOURS];
  made.set(name, extension);
  return extension;
}
