type vast = array[int64] of byte; more = -1..18446744073709551615; far = array[0..5000000000] of byte;
const q: qword = -1; n: integer = 5000000000;
var a: int64; d: double; i: integer;
procedure bump(var n: integer); begin end;
begin
  a := d;
  bump(a);
  writeln(d div 2, a:2:1);
  case a of 1..5000000000: ; 5000000000: end;
  case i of 5000000000: end;
  for d := 1 to 2 do
end.
