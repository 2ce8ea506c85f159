type point = record x, y: integer; name: string[8] end;
     row = array[1..40] of point;
const origin: point = (x: 0; y: 0; name: 'origin');
var a, b: row; p: point; n: integer = 3; s: string; letters: set of char; line: array[0..9] of char;
    f: file of point; code: integer; r: real;
function moved(q: point): point; begin result.x := q.x + 1 end;
function first(v: row): integer; begin n := n + 1; first := v[1].x end;
procedure fill(var k: integer); begin k := 9 end;
begin
  a[1].x := 1; b := a; p := moved(b[1]);
  fill(p.y); writeln(p.x, p.y, first(b), n, origin.name);
  setlength(s, 2); s[1] := 'o'; s[2] := 'k'; s := s + '!'; writeln(s, length(a), high(b));
  letters := []; include(letters, 'a'); writeln('a' in letters);
  line[0] := 'h'; line[1] := #0; writeln(line);
  rewrite(f); write(f, p); reset(f); read(f, b[2]); writeln(b[2].x);
  val('2.5', r, code); str(r:3:1, s); writeln(s, code)
end.
