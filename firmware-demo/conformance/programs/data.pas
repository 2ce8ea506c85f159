{ Arrays, records, pointers, strings and tables, reached in each way that the optimiser has an instruction for. }
program data(output);

const
  primes: array[0..5] of integer = (2, 3, 5, 7, 11, 100003);
  digits: string[16] = '0123456789abcdef';

type
  row = array[1..8] of integer;
  point = record x, y, z: integer end;
  points = array[1..4] of point;
  link = ^node;
  node = record value: integer; next: link end;

var
  line: row;
  grid: array[1..8] of row;
  shape: points;
  flags: array[2..60] of boolean;
  total: integer;

function mix(a, b: integer): integer; external;

procedure globals(n: integer);
var
  i, j: integer;
begin
  for i := 1 to 8 do
    for j := 1 to 8 do grid[i, j] := i * j + n;
  for i := 1 to 8 do line[i] := grid[9 - i, i];
  for i := 2 to 60 do flags[i] := true;
  for i := 2 to 7 do
    if flags[i] then
      for j := 2 to 60 div i do flags[i * j] := false;
  for i := 2 to 60 do
    if not flags[i] then total := total + i;
  line[n] := 0;
  line[n + 3] := n;
  line[n + 1] := line[n + 2];
  shape[n].y := grid[n, n + 1];
  writeln(total, shape[n].y, primes[n], digits[n])
end;

procedure parameters(var r: row; var s: points; n: integer);
var
  i: integer;
begin
  r[n] := r[n + 1];
  r[n + 4] := n;
  s[n].z := r[n + 3];
  for i := 1 to 4 do s[i].x := s[i].y + r[i];
  for i := 1 to 8 do r[i] := r[i] + s[n].x;
  s[1] := s[n];
  if n < 3 then parameters(r, s, n + 1);
  writeln(r[n], s[1].x)
end;

procedure move(var p: point; n: integer);
begin
  p.y := p.y + 1;
  p.z := p.z + n;
  total := total + 1;
  if n > 0 then move(p, n - 1)
end;

procedure open(const a: array of integer; n: integer);
begin
  writeln(a[n], a[high(a)])
end;

procedure list(n: integer);
var
  head, p: link;
  i: integer;
begin
  head := nil;
  for i := 1 to n do
  begin
    new(p);
    p^.value := i;
    p^.next := head;
    head := p
  end;
  while head <> nil do
  begin
    p := head;
    head := p^.next;
    total := total + p^.value;
    dispose(p)
  end
end;

{ Its frame is larger than the window of slots. }
procedure large(n: integer);
var
  first: integer;
  table: array[1..300] of integer;
  i: integer;

  procedure count(k: integer);
  begin
    first := first + k;
    if k > 0 then count(k - 1)
  end;

begin
  first := n;
  for i := 1 to 300 do table[i] := i * n;
  table[1] := first;
  count(table[1]);
  writeln(first, table[n], table[1])
end;

{ Its frame grows at run time. }
procedure growing(n: integer);
var
  table: array[1..n] of integer;
  i: integer;
begin
  for i := 1 to n do table[i] := i * i;
  open(line, n);
  writeln(table[n])
end;

var
  words: string[40];

begin
  globals(mix(1, 1));
  globals(mix(2, 1));
  parameters(line, shape, mix(1, 0));
  move(shape[2], mix(2, 0));
  writeln(shape[2].y, shape[2].z);
  list(mix(30, 0));
  large(mix(9, 0));
  growing(mix(5, 0));
  words := 'on a ' + copy(digits, mix(13, 0), 1) + 'hip';
  writeln(words, pos('chip', words), total);
  line[mix(9, 0)] := 1
end.
