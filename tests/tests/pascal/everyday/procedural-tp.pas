{$mode tp}
type test = function(a, b: longint): boolean; visitor = procedure(c: char);
function less(a, b: longint): boolean; far; begin less := a < b end;
procedure show(c: char); far; begin write(c, '.') end;
procedure each(s: string; v: visitor); var i: longint; begin for i := 1 to length(s) do v(s[i]) end;
const usual: test = less;
var r: record t: test; v: visitor end;
begin
  r.t := usual; r.v := show; each('ab', show); each('cd', r.v); writeln(r.t(1, 2), usual(2, 1), @r.t = @less)
end.
