unit boiler;

interface

type
  mode = (off, eco, comfort);
  reading = record
    channel: 1..8;
    level: real
  end;

{ The firmware provides these. }
function latest: reading; external;
procedure log(const line: string); external;
procedure receive(var frame: array of byte); external; waits; fails;

{ A script provides these. }
function choose(hour: byte): mode; expected;
procedure on_button; optional;

var
  setpoint: 5..30; expected;

implementation

end.
