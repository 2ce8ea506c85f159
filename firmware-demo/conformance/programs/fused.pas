{ The instructions of the feature `fused`: unrolled loops, tests of ranges and of unsigned numbers, and bytes at sums. }
type line = array[0..15] of byte;
var a: array[1..23] of integer; first, second: line; i, n: integer;

{ The loop is entered at a later copy of its body, and left from any. }
function find(wanted: integer): integer;
var i: integer;
begin
  for i := 23 downto 1 do if a[i] = wanted then exit(i);
  find := 0
end;

procedure reverse(var target, source: line; last: integer);
var i: integer;
begin
  if (last >= 0) and (last <= 15) then for i := 0 to last do target[i] := source[last - i]
end;

procedure mark(var target: line; value: byte);
var i: integer;
begin
  for i := 12 to 15 do target[i] := value;
  for i := 0 to 3 do write(target[i]:4);
  if value > 0 then mark(target, value - 1)
end;

procedure compare(x, y: integer);
var low, high: integer;
begin
  low := x * y; high := x - y;
  if cardinal(low) < cardinal(high) then write('<');
  low := low + 1; high := high + 2;
  if cardinal(low) <= cardinal(high) then write('=');
  if (x < -1) or (x > 4) then write('out');
  if (y >= -1) and (y <= 2) then write('in');
  if cardinal(x) > 2 then begin low := 1; high := 2 end else begin low := y; high := x end;
  write(low, high, ' ')
end;

function divisor(x, y: integer): integer;
var rest: integer;
begin
  while y <> 0 do begin rest := x mod y; x := y; y := rest end;
  if x > 3 then divisor := 3 else if x < 0 then divisor := y else divisor := x
end;

begin
  for i := 1 to 23 do a[i] := i * i mod 29;
  for n := 0 to 28 do write(find(n), ' ', divisor(n - 9, 12), ' ');
  for i := 0 to 15 do first[i] := i * 17;
  reverse(second, first, 15); reverse(first, second, 6);
  mark(first, 2);
  for i := 0 to 15 do write(first[i], ' ');
  for i := -3 to 5 do for n := -2 to 3 do compare(i, n);
  writeln
end.
