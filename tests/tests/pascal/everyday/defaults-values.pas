{$mode objfpc}
type colour = (red, green, blue); colours = set of colour; link = ^integer;
const base = 10;
procedure all(i: integer = 2 * base; c: char = '*'; const s: string = 'text'; b: boolean = base > 5; k: colour = high(colour));
begin writeln(i, c, s, b, k) end;
procedure wide(a: int64 = 5000000000; d: double = 0.1; q: qword = high(qword); s: single = 2);
begin writeln(a, ' ', d:0:14, ' ', q, ' ', s:0:1) end;
function count(ks: colours = [red, blue]; p: link = nil): integer;
var k: colour;
begin Result := ord(p <> nil); for k in ks do inc(Result) end;
function later(n: integer = 3): integer; forward;
function later(n: integer = 3): integer; begin inc(n); Result := n end;
function factorial(n: integer; so_far: int64 = 1): int64;
begin if n = 0 then Result := so_far else Result := factorial(n - 1, n * so_far) end;
procedure bump(var n: integer; by: integer = base); overload; begin inc(n, by) end;
procedure bump(var s: string; const by: string = '+'); overload; begin s := s + by end;
procedure elsewhere; const base = 99; begin all end;
var n: integer = 0; s: string = '';
begin
  all; all(); all(1); all(1, '-', ''); all(1, '-', 'x', false, red); elsewhere;
  wide; wide(1, 2);
  writeln(count, count([]), count([green]), ' ', later, later, later(later), ' ', factorial(20));
  bump(n); bump(n, 1); bump(s); bump(s, 'ab'); writeln(n, s)
end.
