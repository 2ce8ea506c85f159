{ Uses all of `everything`, and checks what the host gives. }
program exercising;

uses everything;

const
  small: array[1..3] of integer = (1, 2, 3);
  large: array[1..2] of integer = (1000, -5000);
  fixed: frame = (9, 8, 7, 6, 5, 4);
  ones: grid = ((1, 1, 1), (1, 1, 1));

function twice(n: integer): integer;
begin twice := 2 * n end;

function classify(share: percent): mode;
begin if share > 50 then classify := comfort else classify := off end;

procedure fill(var data: array of byte; value: byte);
var i: integer;
begin for i := 0 to high(data) do data[i] := data[i] + value end;

function describe(const r: reading; const prefix: tag): string;
begin
  assert((r.level = 1.5) and (r.how = comfort) and (r.total = -huge) and r.dot.lit and (r.dot.green = 200) and r.flags[2]);
  describe := prefix + r.name + chr(ord('0') + r.channel)
end;

function mirror(const f: frame): frame;
var i: integer;
begin for i := 0 to 5 do Result[i] := f[5 - i] end;

procedure bump(var r: reading; var name: tag; var g: grid; var count: byte);
begin
  r.channel := r.channel + 1;
  r.dot.red := 77;
  r.flags[1] := true;
  name := name + '!';
  g[2, 3] := -g[1, 1];
  count := count + 1
end;

function total(const values: array of integer; extra: int64): int64;
var i: integer;
begin
  for i := 0 to high(values) do extra := extra + values[i];
  total := extra
end;

procedure exercise;
var
  name: tag;
  long: essay;
  a, b: frame;
  dots: array[1..3] of pixel;
  r: reading;
  g: grid;
  i: integer;
begin
  assert(add(50, -8) = 42);
  assert((pick(100, eco) = eco) and (pick(0, comfort) = off));
  assert(scale(1.5, true, #200, 4000000000) = -3.0);
  assert(widen(-huge, 0.25) = qword(4 * huge));
  log('a literal');
  name := 'pump';
  log(name);
  log('');
  rename(name);
  assert(name = 'pump hou');
  long := title(300);
  assert((length(long) = 300) and (long[300] = 'x'));

  transfer(fixed, a);
  assert((a[0] = 10) and (a[5] = 5));
  transfer(a, a);
  assert((a[0] = 11) and (a[5] = 6));
  transfer(fixed[1..2], a[3..4]);
  assert((a[2] = 9) and (a[3] = 9) and (a[4] = 8) and (a[5] = 6));
  b := fixed;
  exchange(a, b);
  assert((a[0] = 9) and (b[0] = 11));

  assert((sum(small) = 6) and (sum(large) = -4000) and (sum([]) = 0) and (sum([twice(4), 1]) = 9));
  for i := 1 to 3 do begin dots[i].red := i; dots[i].green := 0; dots[i].lit := false end;
  brighten(dots);
  assert((dots[3].red = 13) and dots[3].lit and (dots[1].red = 11) and (dots[2].green = 0));

  { `current` has never been set, so its channel is outside its range. The count is one byte of an array. }
  a[1] := 4;
  r := latest(a[1], current);
  assert((a[0] = 9) and (a[1] = 5) and (a[2] = 7));
  assert((r.channel = 2) and (r.name = 'probe') and (r.total = huge) and r.dot.lit and r.flags[2] and not r.flags[1]);
  for i := 1 to 3 do begin g[1, i] := i; g[2, i] := 300 * i end;
  negate(g, ones);
  assert((g[1, 1] = 0) and (g[2, 3] = -899));
  write('done ', 6 * 7:1)
end;

procedure misuse(how: integer);
var a: frame;
begin
  case how of
    1: share := dial;
    2: exchange(a, a);
    3: share := receive(5);
    4: share := receive(0);
    5: assert(false, 'too hot');
    6: while true do
  end
end;

begin
  share := 20;
  owner := 'nobody';
  buffer := fixed
end.
