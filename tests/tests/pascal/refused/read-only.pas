{$J-}
const table: array[1..2] of integer = (1, 2); short: array[1..3] of integer = (1, 2);
var n: integer; sized: array[1..n] of integer;
procedure p(const s: string); begin s[1] := 'x' end;
begin
  table[1] := 0
end.
