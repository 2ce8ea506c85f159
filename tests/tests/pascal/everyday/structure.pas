{ Free Pascal compares types by their structure, and lets text flow between its kinds. }
type node = record n: integer end;
var a: array[1..2] of integer; b: array[1..2] of integer; p: ^node; q: ^node;
  buffer: array[0..7] of char; s: string;
  r: packed record flag: boolean; n: integer end;
procedure bump(var n: longint); begin inc(n) end;
begin
  a[1] := 1; a[2] := 2; b := a; new(p); p^.n := 5; q := p; r.n := 1; bump(r.n); bump(q^.n);
  writeln(b[2], p^.n, p = q, r.n);
  buffer := 'abc'; s := buffer; writeln(buffer, length(s), length(buffer), ord(buffer[5]));
  writeln(2.5:0:0, ' ', 1234.5:0:1, ' ', 0.125:6:2, ' ', 7:0, ' ', 'text':0, ' ', trunc(7), ' ', 'c':3)
end.
