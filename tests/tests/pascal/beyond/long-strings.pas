{ Each routine on strings, across the lengths 255 and 256. }
type page = string[1000];
     note = record mark: byte; body: string[257]; after: byte end;
const motto: page = 'constant';
var a, b: page; s: string; n: note; rows: array[1..3] of string[256]; most: string[65535];
    p: ^page; i, code: integer; c: char;

function doubled(x: page): page;
begin
  x := x + x;
  doubled := x
end;

procedure finish(var x: page; const ending: page);
begin
  x := x + ending
end;

begin
  a := stringofchar('a', 255);
  a := a + 'b';
  writeln(length(a), ' ', a[255], a[256], ' ', low(a), ' ', high(a));
  b := doubled(a);
  writeln(length(a), ' ', length(b), ' ', pos('b', b), ' ', pos('b', b, 257), ' ', pos('ba', b));
  s := b;
  writeln(length(s), ' ', length(s + s), ' ', s < b, ' ', a = copy(b, 257, 256), ' ', length(copy(b, 100)));
  insert('xyz', b, 256);
  writeln(length(b), ' ', copy(b, 254, 7), ' ', copy(upcase(b), 254, 7));
  delete(b, 2, 300);
  writeln(length(b), ' ', pos('b', b));
  finish(b, motto);
  writeln(copy(b, 214, 100), ' ', length(doubled(doubled(a))));
  setlength(a, 2);
  writeln(a, ' ', a:4, ' ', motto[2], length(motto));
  n.mark := 1; n.after := 2;
  n.body := stringofchar('n', 999);
  writeln(n.mark, ' ', length(n.body), ' ', n.after);
  for i := 1 to 3 do rows[i] := stringofchar(chr(ord('0') + i), 254 + i);
  for i := 1 to 3 do write(length(rows[i]), rows[i][length(rows[i])], ' ');
  writeln;
  new(p);
  str(-42:300, p^);
  val(copy(p^, 298, 3), i, code);
  writeln(length(p^), ' ', i, ' ', code);
  i := 0;
  for c in p^ do if c = ' ' then inc(i);
  writeln(i);
  most := stringofchar('m', 65534);
  most := most + 'yz';
  writeln(length(most), most[65535]);
  case a of 'aa': writeln('two'); else writeln('other') end
end.
