{ An interface with every kind of type and of passing. The tests of Rust, C and Lua share it. }
unit everything;

interface

type
  mode = (off, eco, comfort);
  warm = eco..comfort;
  percent = 0..100;
  tag = string[8];
  essay = string[300];
  frame = array[0..5] of byte;
  grid = array[1..2, 1..3] of smallint;
  pixel = packed record
    red, green: byte;
    lit: boolean
  end;
  reading = record
    channel: 1..8;
    name: tag;
    level: real;
    how: mode;
    dot: pixel;
    total: int64;
    flags: array[0..2] of boolean
  end;

const
  limit = 100;
  lowest = -2147483648;
  huge = 5000000000;
  half = 0.5;
  bell = #7;
  greeting = 'it''s "here"??/\'#10#200;
  usual = eco;

function add(a: integer; b: shortint): integer; external;
function pick(share: percent; how: warm): mode; external;
function scale(x: real; negate: boolean; letter: char; big: cardinal): real; external;
function dial: percent; external;
function widen(n: int64; x: double): qword; external;
procedure log(const line: string); external name 'board.log';
procedure rename(var name: tag); external;
function title(length: integer): essay; external;
procedure transfer(const sent: array of byte; var received: array of byte); external;
procedure exchange(var a, b: frame); external;
function sum(const values: array of integer): integer; external;
procedure brighten(var dots: array of pixel); external;
function latest(var count: byte; const before: reading): reading; external;
procedure negate(var g: grid; const extra: grid); external;
function receive(ms: word): byte; external; waits; fails;

function twice(n: integer): integer; expected;
function classify(share: percent): mode; expected;
procedure fill(var data: array of byte; value: byte); expected;
function describe(const r: reading; const prefix: tag): string; expected;
function mirror(const f: frame): frame; expected;
procedure bump(var r: reading; var name: tag; var g: grid; var count: byte); expected;
function total(const values: array of integer; extra: int64): int64; expected;
procedure exercise; expected;
procedure misuse(how: integer); expected;
procedure on_button; optional;

var
  current: reading; expected;
  share: percent; expected;
  owner: tag; expected;
  buffer: frame; expected;
  spare: integer; optional;

implementation

end.
