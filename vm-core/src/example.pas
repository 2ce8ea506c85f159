type reading = record channel: byte; level: integer end;
var
  total: integer;
  limit: 0..100;
  name: string[8];
  history: array[1..3] of integer;
  last: reading;

function gather(n: integer): integer;
var i: integer;
begin
  for i := 1 to n do total := total + 100 div i;
  gather := total
end;

procedure twice(var x: integer);
begin x := 2 * x end;

function greeting: string;
begin greeting := 'hello, ' + name end;

exports total, limit, name, history, last, gather, twice, greeting;
begin
  name := 'pump'
end.
