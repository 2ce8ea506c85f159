{ What speaks of bytes, and random numbers. }
type
  colour = (red, green);
  item = record count: integer; name: string[5]; next: ^integer end;
var
  sieve: array[2..9] of boolean;
  grid: array[1..2, 1..3] of integer;
  shorts: array[0..1] of smallint;
  line: array[1..4] of char;
  items: array[1..2] of item;
  seen: array[0..5] of integer;
  b: byte; w: word; c: cardinal; i, first: integer; x: single;

procedure clear(var a: array of integer);
begin
  write(sizeof(a), ' ');
  fillchar(a, sizeof(a), 0)
end;

begin
  writeln(sizeof(b), sizeof(word), sizeof(c), sizeof(colour), sizeof(x), sizeof(char), ' ', sizeof(grid), ' ', sizeof(string));
  fillchar(sieve, sizeof(sieve), true);
  fillchar(grid, sizeof(grid), $3F);
  fillchar(grid[2], sizeof(grid[2]), 255);
  fillbyte(shorts, sizeof(shorts), 128);
  fillchar(line, sizeof(line), '-');
  writeln(sieve[9], ' ', grid[1, 3], ' ', grid[2, 1], ' ', shorts[1], ' ', line);
  clear(grid[1]);
  writeln(grid[1, 3], ' ', grid[2, 1]);
  items[2].name := 'abc';
  fillchar(items, sizeof(items), 0);
  writeln(items[2].count, length(items[2].name), items[2].next = nil);

  b := $AB; w := $1234; c := $FEDC0001; i := -2;
  writeln(hi(b), ' ', lo(b), ' ', hi(w), ' ', lo(w), ' ', hi(c), ' ', lo(c), ' ', hi(i), ' ', lo(i));
  writeln(hi($1234), ' ', lo($1234), ' ', hi($12345678), ' ', hi(hi(c)));

  randseed := 7;
  first := random(1000000);
  randseed := 7;
  writeln(first = random(1000000), random(0), random(1));
  fillchar(seen, sizeof(seen), 0);
  for i := 1 to 1200 do begin
    inc(seen[random(6)]);
    x := random;
    assert((x >= 0) and (x < 1))
  end;
  for i in seen do write(abs(i - 200) < 60, ' ');
  writeln
end.
