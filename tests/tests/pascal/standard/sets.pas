{ Sets of one cell and of many, and between the two. }
program sets(output);
type digits = set of 0..9; numbers = set of 0..1000; colour = (red, green, blue);
var d, e: digits; n, primes: numbers; letters: set of char; c: set of colour; i, j: integer; ch: char;

procedure show(s: numbers);
var i: integer;
begin write('['); for i := -5 to 1100 do if i in s then write(i:4); writeln(']') end;
function count(s: digits): integer;
var i, n: integer;
begin n := 0; for i := 0 to 9 do n := n + ord(i in s); count := n end;

begin
  i := 3; j := 700;
  d := [1, i..5, 9]; e := [0..i]; show(d + e); show(d * e); show(d - e); show([]); show([5..i]);
  n := d + [31..33, j, j + 299..1000]; show(n); show(n * [i..32]); show(n - d - [j]); show(d - [j, -1]);
  e := n * [0..9]; writeln(e = d, e <> d, d <= n, n <= d, n >= d, [] <= d, [i] = [3], count(d + [i - 1]):2);
  writeln(-1 in [-1, 5], j in [i..j], 2000000 in [0..maxint], 40 in d, -31 in d);
  show([i, j] - [i]); show((n + [6]) * ([i..7] + e));
  primes := [2..100];
  for i := 2 to 10 do if i in primes then for j := 2 to 1000 do primes := primes - [i * j];
  show(primes * [80..100]);
  letters := ['a'..'e', 'x'] + ['0', chr(255)] - ['c'];
  for ch := ' ' to '~' do if ch in letters then write(ch); writeln(chr(255) in letters);
  for ch := 'a' to 'j' do if ch in ['a', 'e', 'i', 'o', 'u'] then write(ch);
  c := [red..blue] - [green]; writeln(green in c, c = [red, blue])
end.
