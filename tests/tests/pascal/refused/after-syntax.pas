{ A syntax error hides no other error, and causes none. }
program after;
label 9;
var
  count: integer;
  level, limit: array[1..] of real;
  name: string;

procedure show(x: integer; y);
begin writeln(x, y) end;

function twice(n: integer): integer;
var name: 1..;
begin
  name := 2;
  twice := n * ;
end;

begin
  count := 'many';
  count := (1 + ;
  level[1] := limit[2];
  show(1, 2);
  name := twice(3);
  9: count := );
  goto 9;
  writeln(cuont)
end.
