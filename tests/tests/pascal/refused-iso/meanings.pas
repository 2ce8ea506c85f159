program meanings(output);
const two = 1 + 1;
type r = record p: ^name; name: integer end; name = integer;
var s: string; i: integer; a: array[1..2] of char; b: array[1..2] of char;
function f: integer; begin result := 1 end;
procedure p; begin for i := 1 to 2 do end;
begin
  inc(i);
  i := i and 1;
  i := integer('a');
  a := b;
  read(i)
end.
