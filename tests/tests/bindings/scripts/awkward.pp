{ Names that are words of Rust, C, C++ or Lua, or that the bindings use themselves, or that come to the same. }
unit awkward;

interface

type
  self = (None, Some, Ok, size_t, _, _1);
  result = record
    fn, struct, errno, local, ReadByte, read_byte, pm_run, awkward_self: self;
    int: (float, static);
    return: record break: string[3] end
  end;
  Script = record h: integer end;
  H = record m: Script end;
  option = record end;
  rows = array[1..2, 1..2] of result;

const
  items = 1;
  match = '*/ "# \u{0} ]]';
  quote = '''';

procedure output(caller, context, task, host, memory: integer; const result: string; result_length: integer); external;
function loop(var move: rows; const crate: array of rows; var union: option): result; external; waits;
function ReadByte(self: self; note, imports: H): rows; external; fails;
function read_byte(starred: char): string; external name 'end';
procedure call_new(var text: array of char; class_: boolean); external name '_.';

function new(fuel, imports, machine, cells, cell, at: integer): integer; expected;
function run(var memory: rows; const span: string; var values: array of rows; var glue: result): rows; optional;
procedure Load_(awkward_start_load, self: self); optional;
procedure load; optional;

var
  machine, value: rows; optional;
  _2: option; optional;

implementation

end.
