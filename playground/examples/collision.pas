{ STORE has only 40 cells here. Each call takes
  some for the stack and some for the heap,
  until the two meet. }
program collision(output);

procedure grow(depth: integer);
var p: ^integer;
begin
  new(p);
  p^ := depth;
  grow(depth + 1)
end;

begin
  grow(1)
end.
