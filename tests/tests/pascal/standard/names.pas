{ The words of the extensions are free for a standard program to declare. (* A comment ends at the first brace. }
program names(output);
type string = packed array(.1..3.) of char; byte = 1..9; class = (otherwise, exports, xor);
var length: string; min, shl, exit, result: byte; c: class; p: @byte;
  averyveryverylongname1, averyveryverylongname2: integer;
procedure break(external: integer); begin write(external:2) end;
function inc(n: integer): integer; begin inc := n + 100 end;
begin
  length := 'abc'; min := 1; shl := 2; exit := min + shl; result := exit; break(result);
  for c := otherwise to xor do case c of exports: write(' e'); otherwise: write(' o'); xor: write(' x') end;
  averyveryverylongname1 := 1; averyveryverylongname2 := 2; new(p); p@ := 4;
  WriteLn(LENGTH(.2.):2, inc(averyveryverylongname1):4, p^:2)
end.
