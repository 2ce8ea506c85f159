{ Reads a character, and then has two tasks that wait. }
function receive(ms: word): byte; external;

var c: char;

procedure first; task;
begin write(receive(1):1) end;

procedure second; task;
begin write(100 div receive(1):1) end;

begin
  read(c);
  write(c)
end.
