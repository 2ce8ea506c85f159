{$mode objfpc}
type colour = (red, green); point = record x: integer end; digits = set of 0..9; small = 1..5;
procedure p(x: longint); begin write('longint ') end;
procedure p(x: int64); begin write('int64 ') end;
procedure p(x: qword); begin write('qword ') end;
procedure p(x: byte); begin write('byte ') end;
procedure p(x: single); begin write('single ') end;
procedure p(x: double); begin write('double ') end;
procedure p(x: char); begin write('char ') end;
procedure p(const x: string); begin write('string ') end;
procedure p(x: boolean); begin write('boolean ') end;
procedure p(x: colour); begin write('colour ') end;
procedure p(x: point); begin write('point ') end;
procedure p(x: digits); begin write('set ') end;
procedure q(x: double); begin write('double ') end;
procedure q(const x: string); begin write('string ') end;
procedure r(x: int64); begin write('int64 ') end;
procedure r(x: double); begin write('double ') end;
procedure v(var x: integer); begin write('integer ') end;
procedure v(var x: word); begin write('word ') end;
procedure a(const x: array of integer); begin write('integers ') end;
procedure a(const x: array of double); begin write('doubles ') end;
var b: byte = 1; w: word = 1; h: shortint = 1; i: integer = 1; c: cardinal = 1; l: int64 = 1; u: qword = 1; m: small = 1;
  s: single = 1; d: double = 1; t: string[3] = 'a'; o: point = (x: 1); ds: array[1..1] of double = (1); ns: array[1..1] of integer = (1);
begin
  p(b); p(w); p(h); p(i); p(c); p(l); p(u); p(m); writeln;
  p(1); p(200); p(300); p(-1); p(5000000000); p(l + i); writeln;
  p(s); p(d); p(s * d); p(s * i); p(1.5); writeln;
  p('a'); p('ab'); p(''); p(t); p(t[1]); p(i > 0); p(green); p(o); p([1, 2]); writeln;
  q(i); q('a'); q(s); r(b); r(c); r(s); v(i); v(w); a(ns); a(ds); writeln
end.
