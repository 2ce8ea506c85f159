{$mode objfpc}
{ `const` and open parameters, structured results, `Result` and `exit`. }
type vector = array[1..3] of integer; pair = record low, high: integer end;
  large = array[1..40] of integer; link = ^node; node = record next: link; n: integer end;
var v: vector; big: large; p: pair; k: integer; list: link;

function sum(const a: array of integer): integer;
var i: integer;
begin Result := 0; for i := low(a) to high(a) do Result := Result + a[i] end;

procedure double(var a: array of integer);
var i: integer;
begin for i := 0 to length(a) - 1 do a[i] := a[i] * 2 end;

function spoil(a: array of integer): integer;
begin a[0] := 100; spoil := sum(a) end;

function joined(const parts: array of string): string;
var part: string;
begin Result := ''; for part in parts do Result := Result + part + '.' end;

function extremes(const a: array of integer): pair;
var n: integer;
begin
  extremes.low := maxint; Result.high := -maxint;
  for n in a do with Result do begin if n < low then low := n; if n > high then high := n end
end;

function scaled(v: vector; by: integer): vector;
var i: integer;
begin for i := 1 to 3 do Result[i] := v[4 - i] * by end;

function first_of(a: large): integer;
begin big[1] := 0; first_of := a[1] end;

function find(n: integer): integer;
var i: integer;
begin for i := 1 to 3 do if v[i] = n then exit(i); exit(-1) end;

function power(n: integer): integer;
begin power := 1; while n > 0 do begin power := power * 2; dec(n) end end;

function counted: integer;
var i: integer;
begin counted := 0; for i := 1 to 4 do counted := counted + i end;

procedure set_to(out n: integer; value: integer); begin n := value end;
function through: integer; begin set_to(Result, 8); if Result > 5 then exit; Result := 0 end;
function cons(n: integer; next: link): link; begin new(Result); Result^.n := n; Result^.next := next end;
function is_odd(n: integer): boolean; forward;
function is_even(n: integer): boolean; begin is_even := (n = 0) or is_odd(n - 1) end;
function is_odd(n: integer): boolean; begin is_odd := (n <> 0) and is_even(n - 1) end;

begin
  v[1] := 1; v[2] := 2; v[3] := 3; k := 5;
  writeln(sum(v), ' ', sum([]), ' ', sum([4, 5]), ' ', sum([k, k * k]), ' ', spoil(v), ' ', v[1]);
  double(v); p := extremes(v); writeln(p.low, p.high, extremes([9, k]).low, ' ', joined(['a', 'bc', 'd']));
  v := scaled(v, 10); writeln(v[1], ' ', v[3], ' ', scaled(scaled(v, 1), 2)[1], ' ', find(40), find(1));
  big[1] := 7; writeln(first_of(big), ' ', power(10), ' ', counted, ' ', through, ' ', is_even(10));
  list := cons(1, cons(2, nil)); writeln(list^.next^.n, assigned(list), assigned(list^.next^.next), cons(3, nil)^.n)
end.
