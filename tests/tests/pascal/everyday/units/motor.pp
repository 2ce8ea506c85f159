unit motor;
interface
procedure Spin;
implementation
uses journal;
var turns: integer;
procedure Spin; begin inc(turns); Note('spin') end;
initialization
  turns := 10; Note('motor starts')
finalization
  writeln('motor ends after ', turns)
end.
