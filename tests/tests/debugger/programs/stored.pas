program stored;
type colour = (red, green); action = procedure; link = ^node;
  node = record key: integer; name: string[3]; case hue: colour of red: (on: boolean); green: (letter: char) end;
const title = 'hi'; table: array[1..2] of cardinal = (3, 400);
var p: link; s: set of colour; act: action; big: int64; ratio: real; log: text;
  pair: array[1..2] of integer; bytes: array[0..3] of byte;

procedure idle;
begin
end;

procedure show(var a: array[lo..hi: integer] of integer; const o: array of integer; procedure f; var b: byte);
begin
  with p^ do
  begin
    key := 7; name := 'ab';
    hue := green; letter := 'z';
    write(table[lo])
  end
end;

begin
  new(p); s := [red]; act := @idle; big := 5000000000; ratio := 0.5;
  pair[1] := 1; pair[2] := 2; bytes[1] := 9;
  show(pair, pair, idle, bytes[1])
end.
