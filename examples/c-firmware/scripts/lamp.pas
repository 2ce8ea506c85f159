{ The interface between the blinker's firmware and its scripts. }
unit lamp;

interface

procedure led(lit: boolean); external;
procedure delay(ms: word); external; waits; fails;   { a script may have four tasks }
procedure log(const message: string[40]); external;

function name: string[20]; expected;
procedure tick; optional;                            { ten times a second; a script has this, or tasks }

var
  flash_ms: 1..400; expected;

implementation

end.
