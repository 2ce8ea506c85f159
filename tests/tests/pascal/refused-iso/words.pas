var a_b: integer; // comment
const c: integer = $10;
procedure p(const n: integer); external;
begin
  case a_b of 1..2: a_b := 1 shl 2 else writeln(#13, '') end
end.
