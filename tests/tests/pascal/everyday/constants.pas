{ Typed constants and initialised variables. }
type colour = (red, green, blue); point = record x, y: integer end;
  entry = record name: string[8]; at: point; weight: single; tags: set of colour end;
const
  days: array[1..3] of integer = (31, -28, 100000);
  names: array[colour] of string[5] = ('red', 'green', 'blue');
  grid: array[0..1, 0..2] of byte = ((1, 2, 3), (4, 5, 6));
  origin: point = (x: 3; y: -4);
  entries: array[1..2] of entry = ((name: 'a'; at: (x: 1; y: 2); weight: 0.5; tags: [red]),
    (name: 'second'; at: (x: 3; y: 4); weight: 2; tags: [green..blue]));
  digits: array[0..15] of char = '0123456789ABCDEF';
  hex = '0123456789abcdef';
  vowels = ['a', 'e', 'i', 'o', 'u'];
  letters: set of char = ['a'..'z'] - vowels;
  limit: integer = 10; title: string = 'T'; one: array[1..1] of integer = (9);
var total: integer = 5; p: point = (x: 1; y: 1); s: string = 'start'; c: colour; ch: char;

procedure fresh;
var n: integer = 1; row: array[1..2] of integer = (7, 8);
begin inc(n); inc(row[2]); write(n, row[2], ' ') end;

function next: integer;
const calls: integer = 0;
begin inc(calls); next := calls end;

begin
  writeln(days[1] + days[2] + days[3], ' ', grid[1, 2], grid[0][1], ' ', origin.y, ' ', limit, title, one[1]);
  for c := low(colour) to high(colour) do write(names[c], ':', c, ':', c:6, '|'); writeln;
  with entries[2] do writeln(name, at.y, weight:4:1, blue in tags, red in tags);
  writeln(digits[total * 2], hex[total * 2 + 1], digits);
  for ch in 'pascal' do if ch in letters then write(ch);
  p := origin; inc(p.x, total); s := s + '!'; writeln(' ', p.x, s);
  title := title + 'itle'; grid[0, 0] := 9; with origin do x := 0; writeln(title, grid[0, 0], origin.x);
  fresh; fresh; writeln(next, next, next)
end.
