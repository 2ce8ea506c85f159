{ Local arrays whose bounds are known only at run time. }
function total(const row: array of integer): integer;
var n: integer;
begin for n in row do Result := Result + n end;

function corner(var a: array[r1..r2: integer; c1..c2: integer] of integer): integer;
begin corner := a[r2, c2 - 1] end;

function binomial(n, k: integer): integer;
var t, spare: array[1..n, 0..n] of integer; i, j: integer;
begin
  for i := 1 to n do begin
    t[i, 0] := 1; t[i, i] := 1;
    for j := 1 to i - 1 do t[i, j] := t[i - 1, j - 1] + t[i - 1, j]
  end;
  spare := t; t[n, k] := 0;
  writeln(low(t), ' ', high(t), ' ', length(t[1]), ' ', total(spare[n]), ' ', corner(spare));
  binomial := spare[n][k]
end;

procedure letters(last: char; n: integer);
label 1;
var seen: array['a'..last] of record count: integer; name: string[3] end; none: array[1..n] of real; c: char;
  procedure fill; var c: char; begin for c := low(seen) to high(seen) do seen[c].name := c + '!'; goto 1 end;
begin
  fill;
1: if last > 'a' then letters(pred(last), n - 1);
  for c := 'a' to last do with seen[c] do write(name, count);
  writeln(' ', length(none), high(none))
end;

begin
  writeln(binomial(10, 5));
  letters('c', 1)
end.
