type
  account = record tag: char; balance: int64; flag: boolean; history: array[1..2] of qword end;
  either = record case wide: boolean of true: (big: int64); false: (small: integer) end;
const opening: account = (tag: 'a'; balance: -5000000000; flag: true; history: (1, 10000000000000000000));
var book: array[0..2] of account; p: ^int64; e: either; x: int64; calls: integer = 0;
procedure exchange(var a, b: int64); var t: int64; begin t := a; a := b; b := t end;
procedure split(const v: int64; out h, l: int64); begin h := v div 1000000; l := v - h * 1000000 end;
function total(const v: array of int64): int64; var k: int64; begin Result := 0; for k in v do Result += k end;
function factorial(n: byte): int64; begin if n = 0 then exit(1); Result := n * factorial(n - 1) end;
function between(a: byte; b: int64; c: char; d: qword): int64;
  procedure bump; begin inc(b, d); Result := b + a + ord(c) end;
begin bump end;
function next: integer; begin inc(calls); Result := calls end;
function ticket: int64; const last: int64 = 4294967295; begin inc(last); Result := last end;
function doubled(a: account): account; begin a.balance := 2 * a.balance; Result := a end;
begin
  book[1] := opening; inc(book[next].balance, 7000000000); writeln(book[1].balance, ' ', calls);
  new(p); p^ := factorial(20); exchange(p^, book[1].balance);
  with book[1] do writeln(tag, balance, flag, history[2], ' ', p^);
  split(book[1].balance, x, p^); writeln(x, ' ', p^); dispose(p);
  writeln(total([1, x, calls, 5000000000]), ' ', total([]), ' ', between(1, x, 'A', 4294967296));
  ticket; writeln(ticket, ' ', doubled(opening).balance, ' ', opening.balance);
  e.wide := true; e.big := x; writeln(e.big)
end.
