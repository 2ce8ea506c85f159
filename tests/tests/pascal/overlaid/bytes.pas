{ Bytes in one variant lie over a number in another, the lowest first. }
type overlay = record
  case integer of
    0: (whole: cardinal);
    1: (bytes: array[0..3] of byte);
    2: (b0, b1, b2, b3: byte);
    3: (letters: packed array[1..4] of char);
    4: (x: real);
    5: (text: string[3])
end;
var v: overlay; p: ^overlay;

procedure clear(var b: byte); begin b := 0 end;

begin
  v.whole := $64636203;
  writeln(v.bytes[0], ' ', v.bytes[3], ' ', v.b1, ' ', v.letters[3], ' ', v.text);
  clear(v.b2);
  clear(v.bytes[0]);
  writeln(hexstr(v.whole, 8));
  new(p);
  with p^ do begin
    x := -1.5;
    writeln(hexstr(b3, 2), hexstr(b2, 2), hexstr(b1, 2), hexstr(b0, 2));
    b3 := b3 and 127;
    writeln(x:0:1)
  end
end.
